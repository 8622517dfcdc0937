import type { Saveable } from '../kernel';
import { SP } from './decode/instruction';
import {
  BASEPRI_SLOT,
  C,
  GE,
  IT,
  N,
  OTHER_STACK_MARK,
  PRIMASK_SLOT,
  Q,
  REGISTER_SLOTS,
  STACK_MARK,
  V,
  Z,
} from './slots';

const NO_MARK_YET = 0x7fff_ffff;

export const CONTROL_UNPRIVILEGED = 1;
export const CONTROL_PROCESS_STACK = 2;

export type Activity = 'held' | 'running' | 'wfi' | 'wfe' | 'exited';

const XPSR_THUMB = 1 << 24;

/** The core's registers and its place in time. */
export class CpuState implements Saveable<object> {
  /** Shared with translated code. R15 holds what an instruction reads from it; the true place is `pc`. */
  readonly r: Int32Array;
  /** The instruction that is executing, or the next one to. Unsigned. */
  pc = 0;
  thumb = true;
  /** The stack pointer that R13 is not. */
  otherSp = 0;
  /** IPSR. */
  exception = 0;
  /** The EXC_RETURN value that a handler has just put into the PC, or 0. The return is the core's next step. */
  returnCode = 0;
  control = 0;
  faultmask = 0;
  exclusive = false;
  event = false;
  activity: Activity = 'held';
  /** The tick of the core clock at which the instruction at `pc` starts. */
  cycles = 0;
  instructions = 0;

  readonly #slots: Int32Array;

  constructor(buffer: ArrayBuffer) {
    this.#slots = new Int32Array(buffer, 0, BASEPRI_SLOT + 1);
    this.r = new Int32Array(buffer, 0, REGISTER_SLOTS);
  }

  get primask(): number {
    return this.#slots[PRIMASK_SLOT];
  }

  set primask(value: number) {
    this.#slots[PRIMASK_SLOT] = value;
  }

  get basepri(): number {
    return this.#slots[BASEPRI_SLOT];
  }

  set basepri(value: number) {
    this.#slots[BASEPRI_SLOT] = value;
  }

  get privileged(): boolean {
    return this.exception !== 0 || (this.control & CONTROL_UNPRIVILEGED) === 0;
  }

  get onProcessStack(): boolean {
    return (this.control & CONTROL_PROCESS_STACK) !== 0;
  }

  get xpsr(): number {
    const { r } = this;
    const flags =
      (r[N] & (1 << 31)) | (r[Z] === 0 ? 1 << 30 : 0) | (r[C] << 29) | ((r[V] >>> 31) << 28) | (r[Q] << 27);
    const it = ((r[IT] & 3) << 25) | ((r[IT] >> 2) << 10);
    return (flags | it | (r[GE] << 16) | (this.thumb ? XPSR_THUMB : 0) | this.exception) >>> 0;
  }

  set xpsr(bits: number) {
    this.setFlags(bits);
    this.r[GE] = (bits >>> 16) & 0xf;
    const it = ((bits >>> 25) & 3) | ((bits >>> 8) & 0xfc);
    this.r[IT] = it & 0xf ? it : 0;
    this.thumb = (bits & XPSR_THUMB) !== 0;
    this.exception = bits & 0x1ff;
  }

  /** N, Z, C, V and Q, from their places in APSR. */
  setFlags(bits: number): void {
    const { r } = this;
    r[N] = bits & (1 << 31);
    r[Z] = ~bits & (1 << 30);
    r[C] = (bits >>> 29) & 1;
    r[V] = (bits << 3) & (1 << 31);
    r[Q] = (bits >>> 27) & 1;
  }

  stackPointer(process: boolean): number {
    return (process === this.onProcessStack ? this.r[SP] : this.otherSp) >>> 0;
  }

  setStackPointer(process: boolean, value: number): void {
    if (process === this.onProcessStack) this.r[SP] = value & ~3;
    else this.otherSp = value & ~3;
    this.r[process === this.onProcessStack ? STACK_MARK : OTHER_STACK_MARK] = NO_MARK_YET;
  }

  selectStack(process: boolean): void {
    if (process === this.onProcessStack) return;
    const { r } = this;
    const [sp, mark] = [r[SP], r[STACK_MARK]];
    r[SP] = this.otherSp;
    this.otherSp = sp;
    r[STACK_MARK] = r[OTHER_STACK_MARK];
    r[OTHER_STACK_MARK] = mark;
    this.control ^= CONTROL_PROCESS_STACK;
  }

  reset(): void {
    this.r.fill(0).fill(NO_MARK_YET, STACK_MARK);
    this.xpsr = XPSR_THUMB;
    this.pc =
      this.returnCode =
      this.otherSp =
      this.control =
      this.primask =
      this.faultmask =
      this.basepri =
        0;
    this.exclusive = this.event = false;
    this.activity = 'held';
  }

  /** The flags are saved as XPSR, so that equal states are saved alike whichever engine made them. */
  save(): object {
    const { r, xpsr, primask, basepri } = this;
    return { ...this, r: r.slice(0, 15), marks: r.slice(STACK_MARK), xpsr, primask, basepri };
  }

  restore(saved: object): void {
    const { r, marks, ...rest } = saved as { r: Int32Array; marks: Int32Array };
    this.r.set(r);
    this.r.set(marks, STACK_MARK);
    Object.assign(this, rest);
  }
}

export function conditionHolds(r: Int32Array, condition: number): boolean {
  let holds: boolean;
  switch (condition >> 1) {
    case 0:
      holds = r[Z] === 0;
      break;
    case 1:
      holds = r[C] !== 0;
      break;
    case 2:
      holds = r[N] < 0;
      break;
    case 3:
      holds = r[V] < 0;
      break;
    case 4:
      holds = r[C] !== 0 && r[Z] !== 0;
      break;
    case 5:
      holds = (r[N] ^ r[V]) >= 0;
      break;
    case 6:
      holds = (r[N] ^ r[V]) >= 0 && r[Z] !== 0;
      break;
    default:
      return true;
  }
  return holds !== ((condition & 1) === 1);
}
