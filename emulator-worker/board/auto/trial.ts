// A short run of a bare chip, to see how the firmware sets it up.
import type { Chip } from '../../chip/chip';
import { LAYOUTS } from '../../chip/layouts';
import { MICROSECOND, type Registers, SECOND } from '../../kernel';
import { type CrystalVerdict, judgeCrystal, type Rates } from './rates';

const SLICE = 250 * MICROSECOND;
/** A trial ends when this many cycles have passed with no change of the core's clock. */
const QUIET_CYCLES = 100_000;
const PATIENT_QUIET_CYCLES = 50_000_000;
/** Time enough for a watch crystal to start. */
const MAX_SECONDS = 1;
const SYSTICK_CONTROL = 0xe000_e010;
const SYSTICK_RELOAD = 0xe000_e014;
const PROGRAM_PARTITION = 0x80;
const INTERNAL_MODES = ['FEI', 'FBI', 'BLPI'];

export interface Findings {
  /** The first register of the other mask revision that the firmware used. */
  otherRevision: string | null;
  partitionsFlexNvm: boolean;
  crystal: CrystalVerdict | null;
}

function ratesOf({ uarts, fabric: { bus, clocks } }: Chip): Rates {
  const ticking = (bus.peek(SYSTICK_CONTROL, 4) & 1) === 1;
  return {
    bauds: uarts.flatMap(({ baud, transmitterOn, receiverOn }, uart) =>
      transmitterOn || receiverOn ? { uart, baud } : [],
    ),
    tickHz: ticking ? clocks.core.hz / (bus.peek(SYSTICK_RELOAD, 4) + 1) : null,
  };
}

function awaitsClock({ fabric, system }: Chip): boolean {
  const { C2, C6, S } = fabric.banks.get('MCG')?.registers as unknown as Registers<typeof LAYOUTS.MCG>;
  return system.crystalHz !== null && (C2.EREFS > S.OSCINIT || C6.PLLS > S.LOCK);
}

/**
 * Leaves the chip where the trial ended. A `patient` one waits longer for a register of the other revision. Any waits
 * longer for a first change of the core's clock, if the image `maySetClock`.
 */
export function runTrial(chip: Chip, patient: boolean, maySetClock: () => boolean): Findings {
  const { core, fabric, system, kernel, resets } = chip;
  const findings: Findings = { otherRevision: null, partitionsFlexNvm: false, crystal: null };
  const unsubscribe = fabric.foreign.otherRevisionUsed.on((name) => (findings.otherRevision ??= name));
  const flash = fabric.registersOf('FTFL', LAYOUTS.FTFL);
  let [coreHz, quietCycles] = [fabric.clocks.core.hz, 0];
  let bytesSent = 0;
  const stopListening = chip.uarts.map((uart) => uart.transmitted.on(() => bytesSent++));
  /** The last verdict on rates that were used or lasted, and so were no passing state of a clock switch. */
  let proven: CrystalVerdict | null = null;
  let clockToCome: boolean | null = null;
  const waiting = (): boolean =>
    quietCycles < QUIET_CYCLES ||
    (quietCycles < PATIENT_QUIET_CYCLES && (patient || (clockToCome ??= maySetClock())));
  while (kernel.scheduler.seconds < MAX_SECONDS && waiting()) {
    const sentBefore = bytesSent;
    chip.run(SLICE);
    const sent = bytesSent > sentBefore;
    findings.partitionsFlexNvm ||= flash?.FCCOBn[0].value === PROGRAM_PARTITION;
    const { crystalHz, clockMode, crystalGuess } = system;
    const { hz } = fabric.clocks.core;
    const onCrystal = crystalHz !== null && !INTERNAL_MODES.includes(clockMode) && !awaitsClock(chip);
    const verdict = onCrystal ? judgeCrystal(ratesOf(chip), crystalHz, crystalGuess.alternatives) : null;
    const lasting = onCrystal && hz === coreHz && (sent || quietCycles >= QUIET_CYCLES);
    if (lasting) proven = verdict ?? proven;
    findings.crystal = verdict ?? proven;
    if (lasting && sent && !patient) break;
    if (core.exitStatus !== null || resets.count > 1 || (patient && findings.otherRevision)) break;
    quietCycles =
      hz !== coreHz || awaitsClock(chip) ? 0 : quietCycles + (hz > 0 ? (hz * SLICE) / SECOND : Infinity);
    if (hz !== coreHz) clockToCome = false;
    coreHz = hz;
  }
  for (const stop of [unsubscribe, ...stopListening]) stop();
  return findings;
}
