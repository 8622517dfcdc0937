// stuck-polling. At each look it follows the core for one pass of its loop. Only a wait that nothing
// explains has its reads observed, and only until the polled bits change.
import type { Chip } from '../chip/chip';
import { NONE } from '../cpu/decode/instruction';
import { type BusAccessRecord, type Context, HERE, type Unsubscribe } from '../kernel';
import { findPolls, type Poll } from './polled-bits';
import type { Program } from './program';
import { judgeWait, type StuckWait } from './waits';

const STUCK_SECONDS = 1;
/** The longest pass of a tight loop, and how many instructions a trace spends on it, interrupts included. */
const MAX_PASS = 48;
const MAX_TRACE = 200;

interface Trace {
  readonly exception: number;
  left: number;
  readonly steps: { pc: number; rn: number; rm: number }[];
}

interface Suspect {
  readonly polls: readonly (Poll & { readonly value: number })[];
  readonly since: number;
  /** It has been read since the last look. */
  polled: boolean;
}

function placesOf(polls: readonly Poll[]): string {
  return polls.map(({ pc, address }) => `${pc} ${address}`).join();
}

function messageOf(waits: readonly StuckWait[]): string {
  const [verb, object] = waits.length === 1 ? ['has', 'it'] : ['have', 'them'];
  const flags = waits.map(({ flag }) => flag).join(' and ');
  const cures = [...new Set(waits.map(({ cure }) => cure))].join(' ');
  return `${flags} ${verb} been polled${HERE} for a second, and nothing under way can change ${object}. ${cures}`;
}

export class PollingMonitor {
  private readonly chip: Chip;
  private readonly state;
  private stopObserving: Unsubscribe | null = null;

  constructor(
    private readonly context: Context,
    { chip }: Program,
  ) {
    this.chip = chip;
    this.state = context.keep(() => ({ trace: null as Trace | null, suspect: null as Suspect | null }));
    context.onReset(() => this.observe());
    context.onRestore(() => this.observe());
  }

  look(): void {
    const { state } = this;
    if (state.suspect?.polled) state.suspect.polled = false;
    else this.forget();
    state.trace = { exception: this.chip.core.state.exception, left: MAX_TRACE, steps: [] };
  }

  forget(): void {
    this.state.suspect = null;
    this.observe();
  }

  /** Notes the instruction that is about to run. Returns true if it wants to see the next one too. */
  trace(): boolean {
    const { state } = this;
    const { trace } = state;
    if (!trace) return false;
    const { core } = this.chip;
    const { pc, r, exception } = core.state;
    const instruction = exception === trace.exception ? core.instructionAt(pc) : null;
    if (instruction && pc === trace.steps[0]?.pc) this.judge(trace);
    else if (trace.left-- > 0 && trace.steps.length < MAX_PASS) {
      const valueOf = (register: number): number => (register === NONE ? 0 : r[register]);
      if (instruction) trace.steps.push({ pc, rn: valueOf(instruction.rn), rm: valueOf(instruction.rm) });
      return true;
    }
    state.trace = null;
    return false;
  }

  private judge({ steps }: Trace): void {
    const { chip, context, state } = this;
    const polls = findPolls(
      steps.flatMap(({ pc, rn, rm }) => {
        const instruction = chip.core.instructionAt(pc);
        return instruction ? { instruction, rn, rm } : [];
      }),
    );
    const stuck = polls.flatMap((poll) => judgeWait(chip, poll) ?? []);
    if (polls.length === 0 || stuck.length < polls.length) return this.forget();
    if (!state.suspect || placesOf(state.suspect.polls) !== placesOf(polls)) {
      const { bus } = chip.fabric;
      const seen = polls.map((poll) => ({ ...poll, value: bus.peek(poll.address, poll.size) & poll.mask }));
      state.suspect = { polls: seen, since: context.seconds, polled: false };
      this.observe();
    } else if (context.seconds - state.suspect.since >= STUCK_SECONDS) {
      state.suspect = { ...state.suspect, since: context.seconds };
      context.report('stuck-polling', messageOf(stuck), polls[0].pc);
    }
  }

  private observe(): void {
    this.stopObserving?.();
    this.stopObserving = this.state.suspect && this.chip.fabric.bus.observe((access) => this.hear(access));
  }

  private hear({ address, value, write }: BusAccessRecord): void {
    const { suspect } = this.state;
    const poll = suspect?.polls.find((each) => each.address === address);
    if (!suspect || !poll) return;
    if (write || (value & poll.mask) !== poll.value) this.forget();
    else suspect.polled = true;
  }
}
