import { hex } from '../kernel';

export const NMI = 2;
export const HARD_FAULT = 3;
export const MEM_MANAGE = 4;
export const BUS_FAULT = 5;
export const USAGE_FAULT = 6;
export const SV_CALL = 11;
export const DEBUG_MONITOR = 12;
export const PEND_SV = 14;
export const SYS_TICK = 15;
export const FIRST_IRQ = 16;

export function isFault(exception: number): boolean {
  return exception >= HARD_FAULT && exception <= USAGE_FAULT;
}

export const HFSR_VECTTBL = 1 << 1;
export const HFSR_FORCED = 1 << 30;
export const HFSR_DEBUGEVT = 1 << 31;
export const CFSR_BFARVALID = 1 << 15;

/** Each cause by the name of its bit in CFSR. */
const CAUSES = {
  IACCVIOL: {
    bit: 0,
    meaning: 'an instruction fetch from a region that is never executable',
    cure: 'Check function pointers, and return addresses on the stack',
  },
  IBUSERR: {
    bit: 8,
    meaning: 'a bus error on an instruction fetch',
    cure: 'Check function pointers, and return addresses on the stack',
  },
  PRECISERR: {
    bit: 9,
    meaning: 'a bus error on a data access',
    cure: 'Check the pointer, and that the module there exists and has its clock',
  },
  IMPRECISERR: {
    bit: 10,
    meaning: 'a bus error on a buffered write',
    cure: 'Check the pointer, and that the module there exists and has its clock',
  },
  UNSTKERR: {
    bit: 11,
    meaning: 'a bus error while unstacking',
    cure: 'Check that the stack pointer lies in SRAM',
  },
  STKERR: {
    bit: 12,
    meaning: 'a bus error while stacking',
    cure: 'Check that the stack pointer lies in SRAM',
  },
  UNDEFINSTR: {
    bit: 16,
    meaning: 'an undefined instruction',
    cure: 'Check for a jump into data, and build for the Cortex-M4',
  },
  INVSTATE: {
    bit: 17,
    meaning: 'a jump to an address without the Thumb bit',
    cure: 'Check for a null function pointer or vector, or an overwritten return address',
  },
  INVPC: {
    bit: 18,
    meaning: 'an exception return that does not fit the state of the core',
    cure: 'Keep the value of LR and the stacked xPSR as the exception left them',
  },
  NOCP: {
    bit: 19,
    meaning: 'a floating-point or coprocessor instruction, and this chip has no FPU',
    cure: 'Build with -mfloat-abi=soft',
  },
  UNALIGNED: { bit: 24, meaning: 'an unaligned access', cure: 'Align the data, or copy it with memcpy' },
  DIVBYZERO: { bit: 25, meaning: 'a division by zero', cure: 'Check the divisor first' },
} as const;

export type FaultCause = keyof typeof CAUSES;

/** Thrown to abandon an instruction. Not an Error, as a stack trace would only cost time. */
export class Fault {
  constructor(
    readonly cause: FaultCause,
    readonly address: number | null = null,
  ) {}

  get status(): number {
    return 1 << CAUSES[this.cause].bit;
  }

  get exception(): number {
    const { bit } = CAUSES[this.cause];
    return bit < 8 ? MEM_MANAGE : bit < 16 ? BUS_FAULT : USAGE_FAULT;
  }

  /** No instruction could be taken from where the PC points. */
  get isOfFetch(): boolean {
    return this.cause === 'INVSTATE' || this.cause === 'IBUSERR' || this.cause === 'IACCVIOL';
  }

  /** What happened, and what to change. */
  describe(): string {
    const { meaning, cure } = CAUSES[this.cause];
    const address = this.address === null ? '' : `, address ${hex(this.address)}`;
    return `${meaning} (CFSR[${this.cause}])${address}. ${cure}`;
  }
}

const SYSTEM_NAMES: Record<number, string> = {
  [NMI]: 'NMI',
  [HARD_FAULT]: 'HardFault',
  [MEM_MANAGE]: 'MemManage',
  [BUS_FAULT]: 'BusFault',
  [USAGE_FAULT]: 'UsageFault',
  [SV_CALL]: 'SVCall',
  [DEBUG_MONITOR]: 'DebugMonitor',
  [PEND_SV]: 'PendSV',
  [SYS_TICK]: 'SysTick',
};

export function exceptionName(exception: number): string {
  return SYSTEM_NAMES[exception] ?? `IRQ ${exception - FIRST_IRQ}`;
}
