import type { CoreRegisterName } from '../cpu';
import type { Value } from '../devices';
import { Context, EPOCH, type Kernel, SECOND, type Timer } from '../kernel';
import type { PinValue } from './attachments';
import { BoardError } from './errors';
import type { Wiring } from './wiring';

/** Something done to the board from outside, as plain data. */
export type Input =
  | { readonly kind: 'pin'; readonly pin: string; readonly value: PinValue }
  | { readonly kind: 'control'; readonly device: string; readonly control: string; readonly value: Value }
  | { readonly kind: 'contents'; readonly device: string; readonly bytes: Uint8Array }
  | { readonly kind: 'serial'; readonly uart: number; readonly bytes: Uint8Array }
  | { readonly kind: 'console'; readonly bytes: Uint8Array | null }
  | { readonly kind: 'wiring'; readonly wiring: Wiring }
  | { readonly kind: 'schedule'; readonly picoseconds: bigint; readonly input: Input }
  | { readonly kind: 'memory'; readonly address: number; readonly bytes: Uint8Array }
  | { readonly kind: 'flash-records'; readonly bytes: Uint8Array }
  | { readonly kind: 'register'; readonly name: CoreRegisterName; readonly value: number }
  | { readonly kind: 'temperature'; readonly celsius: number }
  | { readonly kind: 'crystal'; readonly hz: number | null }
  | { readonly kind: 'reset' }
  | { readonly kind: 'power-cycle' };

export interface TimedInput {
  readonly picoseconds: bigint;
  readonly input: Input;
}

/** The log drops its oldest inputs to stay near this size. */
export const MAX_INPUT_LOG_BYTES = 16 * 1024 * 1024;
const ENTRY_BYTES = 200;

export function toPicoseconds(seconds: number): bigint {
  if (!Number.isFinite(seconds) || seconds < 0)
    throw new BoardError(`A time must be zero or more seconds, not ${seconds}.`);
  const whole = Math.floor(seconds);
  return BigInt(whole) * BigInt(SECOND) + BigInt(Math.round((seconds - whole) * SECOND));
}

export function toSeconds(picoseconds: bigint): number {
  return Number(picoseconds) / SECOND;
}

function sizeOf(input: Input): number {
  if ('bytes' in input) return ENTRY_BYTES + (input.bytes?.length ?? 0);
  return ENTRY_BYTES * (input.kind === 'wiring' ? 1 + input.wiring.devices.length : 1);
}

/** The latest inputs, oldest first. With a snapshot, they are enough to run the board again exactly. */
export class InputLog {
  /** How many came before the first entry. */
  dropped = 0;
  private kept: TimedInput[] = [];
  private bytes = 0;

  get entries(): readonly TimedInput[] {
    return this.kept;
  }

  get count(): number {
    return this.dropped + this.kept.length;
  }

  add(entry: TimedInput): void {
    this.kept.push(entry);
    this.bytes += sizeOf(entry.input);
    if (this.bytes <= MAX_INPUT_LOG_BYTES) return;
    let excess = 0;
    while (this.bytes > MAX_INPUT_LOG_BYTES / 2) this.bytes -= sizeOf(this.kept[excess++].input);
    this.kept = this.kept.slice(excess);
    this.dropped += excess;
  }

  /** For a change that no input describes: it counts as one that the log has dropped, with all before it. */
  cut(): void {
    this.rewind(this.count + 1);
  }

  /** Forgets all but the first `count` inputs. */
  rewind(count: number): void {
    const known = count >= this.dropped && count <= this.count;
    this.kept = known ? this.kept.slice(0, count - this.dropped) : [];
    if (!known) this.dropped = count;
    this.bytes = this.kept.reduce((sum, { input }) => sum + sizeOf(input), 0);
  }
}

/** Inputs that wait for their time. Those of one instant apply in the order given. */
export class InputSchedule {
  private readonly state;
  private readonly timer: Timer;

  constructor(
    private readonly kernel: Kernel,
    private readonly perform: (input: Input) => void,
  ) {
    const context = new Context(kernel, 'scheduled inputs');
    this.state = context.keep(() => ({ queue: [] as TimedInput[] }));
    this.timer = context.timer('due', () => this.performDue());
  }

  add(entry: TimedInput): void {
    const { queue } = this.state;
    queue.splice(queue.findLastIndex(({ picoseconds }) => picoseconds <= entry.picoseconds) + 1, 0, entry);
    this.performDue();
  }

  private performDue(): void {
    const { queue } = this.state;
    const now = this.kernel.scheduler.picoseconds;
    while (queue.length > 0 && queue[0].picoseconds <= now) this.perform((queue.shift() as TimedInput).input);
    if (queue.length > 0) this.timer.after(Math.min(Number(queue[0].picoseconds - now), EPOCH));
    else this.timer.cancel();
  }
}
