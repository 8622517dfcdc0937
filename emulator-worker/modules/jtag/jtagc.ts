// Chapter 50, JTAGC: its instructions, which share one TAP with those of ARM's JTAG-DP (chapter 9.4).
import type { Context } from '../../kernel';
import type { Pad } from '../port/pad';
import { BoundaryScan } from './boundary-scan';
import { type AccessPort, DebugPort } from './debug-port';
import { type DataRegister, Tap, type TapWiring, toBits } from './tap';

enum Instruction {
  Idcode = 0b0000,
  SamplePreload = 0b0010,
  Sample = 0b0011,
  Extest = 0b0100,
  Abort = 0b1000,
  Highz = 0b1001,
  Dpacc = 0b1010,
  Apacc = 0b1011,
  Clamp = 0b1100,
  EzPort = 0b1101,
  ArmIdcode = 0b1110,
}

const RESETTING = [Instruction.Extest, Instruction.Highz, Instruction.Clamp, Instruction.EzPort];
const FACTORY_TESTS = [0b0101, 0b0110, 0b0111];
const ARM_IDCODE = 0x4ba00477;
const DESIGN_CENTER = 0x2c;
const FREESCALE = 0x00e;
const BYPASS: DataRegister = { capture: () => [0] };

export interface JtagcWiring extends Pick<TapWiring, 'pins' | 'connected'> {
  /** The value of SIM_SDID. */
  readonly deviceId: number;
  /** From TDO to TDI. */
  readonly pads: readonly Pad[];
  readonly mdm: AccessPort;
  holdReset(held: boolean): void;
  forceEzPort(): void;
}

function idcodeOf(deviceId: number): number {
  const [revision, partNumber] = [(deviceId >> 12) & 0xf, deviceId & 0x3ff];
  return (revision << 28) | (DESIGN_CENTER << 22) | (partNumber << 12) | (FREESCALE << 1) | 1;
}

export function buildJtagc(context: Context, wiring: JtagcWiring): Tap {
  const boundary = new BoundaryScan(context, wiring.pads);
  const { dpacc, apacc } = new DebugPort(context, wiring.mdm);
  const registers: Partial<Record<number, DataRegister>> = {
    [Instruction.Idcode]: { capture: () => toBits(idcodeOf(wiring.deviceId), 32) },
    [Instruction.ArmIdcode]: { capture: () => toBits(ARM_IDCODE, 32) },
    [Instruction.SamplePreload]: boundary,
    [Instruction.Sample]: { capture: () => boundary.capture() },
    [Instruction.Extest]: boundary,
    // No access ever waits, so there is none to abort.
    [Instruction.Abort]: { capture: () => dpacc.capture() },
    [Instruction.Dpacc]: dpacc,
    [Instruction.Apacc]: apacc,
  };
  return new Tap(context, {
    ...wiring,
    resetInstruction: Instruction.ArmIdcode,
    registerFor: (instruction) => registers[instruction] ?? BYPASS,
    instructionChanged(instruction, previous) {
      if (FACTORY_TESTS.includes(instruction))
        context.notModelled(
          'a factory test instruction',
          'Shift in a public instruction, such as IDCODE or BYPASS',
        );
      if (previous === Instruction.EzPort) wiring.forceEzPort();
      boundary.drive(instruction === Instruction.Extest || instruction === Instruction.Clamp);
      wiring.holdReset(RESETTING.includes(instruction));
    },
  });
}
