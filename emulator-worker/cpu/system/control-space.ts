// The system control space: the registers of SysTick, the NVIC and the system control block.
import { type AddressSpace, type Clock, type Context, Emitter, HERE } from '../../kernel';
import type { CpuState } from '../cpu-state';
import {
  BUS_FAULT,
  DEBUG_MONITOR,
  FIRST_IRQ,
  MEM_MANAGE,
  NMI,
  PEND_SV,
  SV_CALL,
  SYS_TICK,
  USAGE_FAULT,
} from '../fault';
import type { ControlRegisters } from './control-registers';
import type { Nvic, NvicSet } from './nvic';
import { counting, STIR, type WordRegister } from './private-bus';
import { SysTick, SYSTICK_CALIBRATION } from './systick';

/** A Cortex-M4 r0p0. */
const CPUID = 0x410f_c240;
/** ID_PFR0 to ID_ISAR4. */
const FEATURE_REGISTERS = [
  0x30, 0x200, 0x10_0000, 0, 0x10_0030, 0, 0x100_0000, 0, 0x114_1110, 0x211_2000, 0x2123_2231, 0x111_1131,
  0x131_0132,
];
const AIRCR_KEY = 0x05fa;
const CPACR_FPU = 0xf0_0000;
const CONFIGURABLE_SYSTEM_EXCEPTIONS = [
  MEM_MANAGE,
  BUS_FAULT,
  USAGE_FAULT,
  SV_CALL,
  DEBUG_MONITOR,
  PEND_SV,
  SYS_TICK,
];

const SHCSR_BITS: [bit: number, set: Exclude<NvicSet, 'asserted'>, exception: number][] = [
  [0, 'active', MEM_MANAGE],
  [1, 'active', BUS_FAULT],
  [3, 'active', USAGE_FAULT],
  [7, 'active', SV_CALL],
  [8, 'active', DEBUG_MONITOR],
  [10, 'active', PEND_SV],
  [11, 'active', SYS_TICK],
  [12, 'pending', USAGE_FAULT],
  [13, 'pending', MEM_MANAGE],
  [14, 'pending', BUS_FAULT],
  [15, 'pending', SV_CALL],
  [16, 'enabled', MEM_MANAGE],
  [17, 'enabled', BUS_FAULT],
  [18, 'enabled', USAGE_FAULT],
];

interface ControlSpaceWiring {
  readonly patchLevel: number;
  readonly context: Context;
  readonly bus: AddressSpace;
  readonly clock: Clock;
  readonly cpu: CpuState;
  readonly nvic: Nvic;
  readonly control: ControlRegisters;
}

export class ControlSpace {
  readonly resetRequested = new Emitter();

  constructor(
    private readonly registers: Map<number, WordRegister>,
    private readonly wiring: ControlSpaceWiring,
  ) {
    this.addSysTick();
    this.addNvic();
    this.addControlBlock();
  }

  private addSysTick(): void {
    const { context, clock, nvic } = this.wiring;
    const timer = new SysTick(context, clock, () => nvic.pend(SYS_TICK));
    this.registers
      .set(0xe010, {
        read: () => timer.control,
        afterRead: () => timer.acknowledge(),
        write: (_, merged) => timer.writeControl(merged),
      })
      .set(0xe014, { read: () => timer.reload, write: (_, merged) => timer.writeReload(merged) })
      .set(0xe018, {
        read: () => timer.value,
        afterRead: () => counting(this.wiring.bus, timer.running ? -1 : 0, timer.value),
        write: () => timer.clear(),
      })
      .set(0xe01c, { read: () => SYSTICK_CALIBRATION });
  }

  private addNvic(): void {
    const { nvic } = this.wiring;
    const words = Math.ceil((nvic.exceptionCount - FIRST_IRQ) / 32);
    const addBits = (offset: number, set: Exclude<NvicSet, 'asserted'>, on: boolean | null): void => {
      for (let word = 0; word < words; word++) {
        const first = FIRST_IRQ + 32 * word;
        this.registers.set(offset + 4 * word, {
          read: () => {
            let bits = 0;
            for (let bit = 0; bit < 32; bit++) if (nvic.is(set, first + bit)) bits |= 1 << bit;
            return bits;
          },
          write: (written) => {
            for (let bit = 0; bit < 32; bit++)
              if (on !== null && (written >>> bit) & 1) nvic.set(set, first + bit, on);
          },
        });
      }
    };
    addBits(0xe100, 'enabled', true);
    addBits(0xe180, 'enabled', false);
    addBits(0xe200, 'pending', true);
    addBits(0xe280, 'pending', false);
    addBits(0xe300, 'active', null);
    for (let first = MEM_MANAGE; first < nvic.exceptionCount; first += 4) {
      const four = [first, first + 1, first + 2, first + 3];
      this.registers.set(first < FIRST_IRQ ? 0xed18 + first - MEM_MANAGE : 0xe400 + first - FIRST_IRQ, {
        read: () =>
          four.reduce((bits, exception, byte) => bits | (nvic.priority(exception) << (8 * byte)), 0),
        write: (_, merged) =>
          four.forEach((exception, byte) => {
            if (exception < FIRST_IRQ && !CONFIGURABLE_SYSTEM_EXCEPTIONS.includes(exception)) return;
            nvic.setPriority(exception, merged >>> (8 * byte));
          }),
      });
    }
    this.registers
      .set(0xe004, { read: () => words - 1 })
      .set(STIR, { write: (written) => nvic.pend(FIRST_IRQ + (written & 0x1ff)) });
  }

  private addControlBlock(): void {
    const { context, nvic, control } = this.wiring;
    const plain = (name: keyof ControlRegisters, writable: number): WordRegister => ({
      read: () => control[name],
      write: (_, merged) => (control[name] = merged & writable),
    });
    const status = (name: keyof ControlRegisters): WordRegister => ({
      read: () => control[name],
      write: (written) => (control[name] &= ~written),
    });
    this.registers
      .set(0xe008, plain('ACTLR', 0x7))
      .set(0xed00, { read: () => CPUID | this.wiring.patchLevel })
      .set(0xed04, { read: () => this.readIcsr(), write: (written) => this.writeIcsr(written) })
      .set(0xed08, plain('VTOR', 0xffff_ff80))
      .set(0xed0c, {
        read: () => 0xfa05_0000 | (nvic.prigroup << 8),
        write: (written) => this.writeAircr(written),
      })
      .set(0xed10, plain('SCR', 0x16))
      .set(0xed14, plain('CCR', 0x31b))
      .set(0xed24, {
        read: () =>
          SHCSR_BITS.reduce(
            (bits, [bit, set, exception]) => bits | (Number(nvic.is(set, exception)) << bit),
            0,
          ),
        write: (_, merged) =>
          SHCSR_BITS.forEach(([bit, set, exception]) =>
            nvic.set(set, exception, ((merged >>> bit) & 1) === 1),
          ),
      })
      .set(0xed28, status('CFSR'))
      .set(0xed2c, status('HFSR'))
      .set(0xed30, status('DFSR'))
      .set(0xed34, plain('MMFAR', ~0))
      .set(0xed38, plain('BFAR', ~0))
      .set(0xed88, {
        write: (written) => {
          if ((written & CPACR_FPU) === 0) return;
          context.report(
            'wrong-silicon',
            `CPACR was written${HERE} to enable an FPU, and this chip has none. Build with -mfloat-abi=soft.`,
          );
        },
      })
      .set(0xed94, {
        write: (written) =>
          void (
            written & 1 &&
            context.notModelled(
              "ARM's MPU, which the K10 lacks,",
              "Use the chip's own MPU, with its MPU_RGDn registers",
            )
          ),
      });
    FEATURE_REGISTERS.forEach((value, index) =>
      this.registers.set(0xed40 + 4 * index, { read: () => value }),
    );
  }

  private readIcsr(): number {
    const { cpu, nvic } = this.wiring;
    let irqPending = false;
    for (let exception = FIRST_IRQ; exception < nvic.exceptionCount; exception++)
      irqPending ||= nvic.is('pending', exception);
    const masked = cpu.basepri !== 0 && nvic.nextPriority >= nvic.group(cpu.basepri);
    const next = masked || (cpu.faultmask && nvic.next !== NMI) ? 0 : nvic.next;
    return (
      cpu.exception |
      (Number(nvic.activeCount <= 1) << 11) |
      (next << 12) |
      (Number(irqPending) << 22) |
      (Number(nvic.is('pending', SYS_TICK)) << 26) |
      (Number(nvic.is('pending', PEND_SV)) << 28) |
      (Number(nvic.is('pending', NMI)) << 31)
    );
  }

  private writeIcsr(written: number): void {
    const { nvic } = this.wiring;
    if (written & (1 << 31)) nvic.pend(NMI);
    if (written & (3 << 27)) nvic.set('pending', PEND_SV, (written & (1 << 28)) !== 0);
    if (written & (3 << 25)) nvic.set('pending', SYS_TICK, (written & (1 << 26)) !== 0);
  }

  private writeAircr(written: number): void {
    if (written >>> 16 !== AIRCR_KEY) return;
    this.wiring.nvic.prigroup = (written >>> 8) & 7;
    if (written & 4) this.resetRequested.emit();
    else if (written & 3)
      this.wiring.context.notModelled(
        'AIRCR[VECTRESET, VECTCLRACTIVE], which are for debuggers,',
        'Use AIRCR[SYSRESETREQ]',
      );
  }
}
