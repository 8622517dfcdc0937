import type { Context } from '../../kernel';
import { BUS_FAULT, FIRST_IRQ, HARD_FAULT, MEM_MANAGE, NMI, USAGE_FAULT } from '../fault';

/** Below every exception. */
const THREAD_PRIORITY = 256;
/** The K10 has four priority bits. */
export const PRIORITY_MASK = 0xf0;

const WORDS = 4;
const MAX_EXCEPTIONS = 32 * WORDS;
const ALWAYS_ENABLED = 0xffff & ~((1 << MEM_MANAGE) | (1 << BUS_FAULT) | (1 << USAGE_FAULT));

export type NvicSet = 'enabled' | 'pending' | 'active' | 'asserted';

function has(set: Int32Array, exception: number): boolean {
  return ((set[exception >> 5] >> exception) & 1) !== 0;
}

function put(set: Int32Array, exception: number, on: boolean): void {
  if (on) set[exception >> 5] |= 1 << exception;
  else set[exception >> 5] &= ~(1 << exception);
}

/** Which exceptions are enabled, pending and active, and which comes first. Indexed by exception number. */
export class Nvic {
  /** The enabled pending exception that would be taken first, or 0. */
  next = 0;
  /** Its group priority. */
  nextPriority = THREAD_PRIORITY;
  /** The most urgent group priority of the active exceptions. */
  activePriority = THREAD_PRIORITY;
  activeCount = 0;
  /** `next` or a priority may have changed. */
  onChange: () => void = () => {};
  /** An exception has become pending, enabled or not. */
  onPend: (exception: number) => void = () => {};
  readonly exceptionCount: number;
  private readonly state;

  constructor(context: Context, irqCount: number) {
    this.exceptionCount = FIRST_IRQ + irqCount;
    this.state = context.keep(() => ({
      enabled: Int32Array.of(ALWAYS_ENABLED, 0, 0, 0),
      pending: new Int32Array(WORDS),
      active: new Int32Array(WORDS),
      asserted: new Int32Array(WORDS),
      priorities: Int16Array.from({ length: MAX_EXCEPTIONS }, (_, n) =>
        n === NMI ? -2 : n === HARD_FAULT ? -1 : 0,
      ),
      prigroup: 0,
    }));
    context.onReset(() => this.rank());
    context.onRestore(() => this.rank());
  }

  get prigroup(): number {
    return this.state.prigroup;
  }

  set prigroup(value: number) {
    this.state.prigroup = value;
    this.rank();
  }

  is(set: NvicSet, exception: number): boolean {
    return exception < this.exceptionCount && has(this.state[set], exception);
  }

  /** A software write. A request that is still asserted stays pending. */
  set(set: Exclude<NvicSet, 'asserted'>, exception: number, on: boolean): void {
    if (exception >= this.exceptionCount || has(this.state[set], exception) === on) return;
    if (set === 'pending' && !on && this.is('asserted', exception) && !this.is('active', exception)) return;
    put(this.state[set], exception, on);
    if (set === 'pending' && on) this.onPend(exception);
    this.rank();
  }

  pend(exception: number): void {
    this.set('pending', exception, true);
  }

  /** A request that falls again stays pending, as on the chip. */
  setLine(exception: number, asserted: boolean): void {
    if (has(this.state.asserted, exception) === asserted) return;
    put(this.state.asserted, exception, asserted);
    if (asserted) this.pend(exception);
  }

  activate(exception: number): void {
    put(this.state.pending, exception, false);
    put(this.state.active, exception, true);
    this.rank();
  }

  deactivate(exception: number): void {
    put(this.state.active, exception, false);
    if (has(this.state.asserted, exception)) put(this.state.pending, exception, true);
    this.rank();
  }

  priority(exception: number): number {
    return exception < this.exceptionCount ? this.state.priorities[exception] : 0;
  }

  setPriority(exception: number, priority: number): void {
    if (exception >= this.exceptionCount) return;
    this.state.priorities[exception] = priority & PRIORITY_MASK;
    this.rank();
  }

  /** Drops the subpriority, which plays no part in pre-emption. */
  group(priority: number): number {
    return priority < 0 ? priority : priority & (~1 << this.state.prigroup);
  }

  private rank(): void {
    const { enabled, pending, active, priorities } = this.state;
    let [nextPriority, activePriority] = [THREAD_PRIORITY, THREAD_PRIORITY];
    this.next = this.activeCount = 0;
    for (let word = 0; word < WORDS; word++) {
      for (let left = pending[word] & enabled[word]; left !== 0; left &= left - 1) {
        const exception = 32 * word + 31 - Math.clz32(left & -left);
        if (priorities[exception] >= nextPriority) continue;
        nextPriority = priorities[exception];
        this.next = exception;
      }
      for (let left = active[word]; left !== 0; left &= left - 1) {
        activePriority = Math.min(activePriority, priorities[32 * word + 31 - Math.clz32(left & -left)]);
        this.activeCount++;
      }
    }
    this.nextPriority = this.group(nextPriority);
    this.activePriority = this.group(activePriority);
    this.onChange();
  }
}
