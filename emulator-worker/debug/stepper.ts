import type { Processor } from '../board';
import { ALWAYS, isCall, SP } from '../cpu/decode/instruction';
import { isFault } from '../cpu/fault';
import type { DebugInfo } from '../firmware/dwarf';
import type { Unsubscribe } from '../kernel';
import { afterReturn, type LineStepKind, LineWalk } from './line-walk';
import type { Standpoint } from './standpoint';

export type StepKind = 'instruction' | LineStepKind;

/** A step that has run this many instructions one by one goes on at full speed. */
const SLOW_INSTRUCTIONS = 2000;

/** What stepping needs to know of the program. */
export interface SourceKnowledge {
  /** Without it, each instruction counts as a line. */
  readonly info?: DebugInfo;
  /** Where the present function returns to, and the stack pointer there. */
  caller(): { readonly pc: number; readonly sp: number } | null;
}

/** True at a branch to itself, which only an exception or a reset leaves. */
export function spinsAt(core: Processor, address: number): boolean {
  const instruction = core.instructionAt(address);
  return instruction?.op === 'b' && instruction.condition === ALWAYS && instruction.imm >>> 0 === address;
}

/** One step under way. Calls and interrupts that it passes over run at full speed. */
export class Stepper {
  private readonly exception: number;
  /** Null in code that has no lines. */
  private readonly walk: LineWalk | null = null;
  private looks = 0;
  /** Where the instruction just executed returns to, if it was a call. */
  private call: { pc: number; sp: number } | null = null;
  private waiting: Unsubscribe | null = null;
  private readonly subscriptions: Unsubscribe[] = [];

  /** `done` must halt the core. A step that runs nothing calls it at once. */
  constructor(
    private readonly core: Processor,
    private readonly source: SourceKnowledge,
    readonly kind: StepKind,
    from: Standpoint | null,
    private readonly done: (standpoint: Standpoint | null) => void,
  ) {
    const { state, hooks } = core;
    this.exception = state.exception;
    if (kind !== 'instruction' && from && source.info)
      this.walk = new LineWalk(core, source.info, kind, from);
    const hasRun = from !== null && from.address !== state.pc;
    const atOnce = hasRun ? this.walk?.arrive(state.pc, false) : this.walk?.inward();
    if (atOnce) {
      done(atOnce);
      return;
    }
    if (kind !== 'out' || from?.depth || !this.leaveFunction()) this.advance();
    if (kind === 'instruction') return;
    this.subscriptions.push(
      core.interrupted.on(() => this.passInterrupt()),
      hooks.entered.on((exception) => isFault(exception) && this.endAtOnce()),
    );
  }

  cancel(): void {
    this.stopWaiting();
    for (const unsubscribe of this.subscriptions.splice(0)) unsubscribe();
  }

  /** Ends the step ahead of the next instruction. */
  endAtOnce(): void {
    this.stopWaiting();
    this.afterInstructions(0, () => this.finish());
  }

  private finish(standpoint: Standpoint | null = null): void {
    this.cancel();
    this.done(standpoint);
  }

  /** False if the function has no known caller. */
  private leaveFunction(): boolean {
    const { info } = this.source;
    const caller = this.source.caller();
    if (!caller) return false;
    const { state } = this.core;
    const wasCalled = (): boolean => state.exception === this.exception;
    this.waitFor(caller, false, () => this.finish(info && wasCalled() ? afterReturn(info, caller.pc) : null));
    return true;
  }

  private stopWaiting(): void {
    this.core.hooks.instructionLimit = Infinity;
    this.waiting?.();
    this.waiting = null;
  }

  private afterInstructions(count: number, then: () => void): void {
    this.core.hooks.instructionLimit = this.core.instructions + count;
    this.core.hooks.onLimit = then;
  }

  private advance(): void {
    const { pc, r } = this.core.state;
    const instruction = this.core.instructionAt(pc);
    this.call = instruction && isCall(instruction) ? { pc: pc + instruction.size, sp: r[SP] >>> 0 } : null;
    this.afterInstructions(1, () => this.look());
  }

  /** The core is about to execute an instruction. */
  private look(): void {
    const { core, source, kind, call, walk } = this;
    const { pc, exception } = core.state;
    if (kind === 'instruction' || exception !== this.exception) return this.finish();
    const hasLine = walk !== null && Boolean(source.info?.lineAt(pc));
    const called = call !== null && pc !== call.pc;
    if (called && kind === 'into' && !walk) return this.finish();
    if (called && (kind !== 'into' || !hasLine)) {
      this.call = null;
      return this.waitFor(call, false, () => this.look());
    }
    if (!walk || !hasLine) return this.finish();
    // An inlined call can end by a jump to another function, which then returns in its place.
    if (kind === 'out' && source.info?.functionAt(pc)?.start === pc && !walk.isIn(pc) && this.leaveFunction())
      return;
    const stop = walk.arrive(pc, called);
    if (stop || spinsAt(core, pc)) return this.finish(stop);
    if (++this.looks < SLOW_INSTRUCTIONS || walk.matters(pc) || !this.hurry(walk)) this.advance();
  }

  /** Runs freely up to the next instruction that matters, as through an inlined delay. False if it cannot. */
  private hurry(walk: LineWalk): boolean {
    const { core, source } = this;
    const [range, caller] = [source.info?.functionAt(core.state.pc), source.caller()];
    if (!range) return false;
    this.stopWaiting();
    this.looks = 0;
    this.call = null;
    const traps: Unsubscribe[] = [];
    const reached = (): boolean => {
      if (core.state.exception !== this.exception || source.caller()?.sp !== caller?.sp) return false;
      this.stopWaiting();
      this.look();
      return true;
    };
    for (let address = range.start; address < range.end; address += 2)
      if (walk.matters(address)) traps.push(core.hooks.trap(address, reached));
    this.waiting = () => traps.forEach((remove) => remove());
    return true;
  }

  private passInterrupt(): void {
    if (this.waiting) return;
    const { core } = this;
    const { pc, r, instructions } = core.state;
    const executed = instructions >= core.hooks.instructionLimit;
    this.waitFor({ pc, sp: r[SP] >>> 0 }, true, () => (executed ? this.look() : this.advance()));
  }

  /** Another task, or a deeper call of the same function, may pass the address first. */
  private waitFor({ pc, sp }: { pc: number; sp: number }, sameException: boolean, then: () => void): void {
    const { hooks, state } = this.core;
    this.stopWaiting();
    this.waiting = hooks.trap(pc, () => {
      if (state.r[SP] >>> 0 !== sp || (sameException && state.exception !== this.exception)) return false;
      this.stopWaiting();
      then();
      return true;
    });
  }
}
