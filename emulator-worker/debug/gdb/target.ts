import type { Board } from '../../board';
import type { WatchedRange } from '../../cpu';
import { SEMIHOSTING_BREAKPOINT } from '../../cpu/system/semihosting';
import { Emitter } from '../../kernel';
import { Debugger, type Stop } from '../debugger';
import type { History } from '../history';
import type { Search } from '../search';
import { Loader } from './loader';
import { MAX_POINTS, PointSet } from './point-set';

export type Halt = Stop | { readonly reason: 'interrupt' };

const BKPT_HIGH_BYTE = 0xbe;
const BKPT_BYTES = 2;

/** The board as GDB drives it. It outlives each client, and moves only in `advance`. */
export class GdbTarget {
  readonly halted = new Emitter<[Halt]>();
  readonly loader: Loader;
  /** A client is in charge. */
  attached = false;
  /** A client has asked for the end. */
  killed = false;
  private readonly debug: Debugger;
  private motion: 'halted' | 'forwards' | Search<Stop> = 'halted';
  private readonly breakpoints = new PointSet<number>();
  private readonly watchpoints = new PointSet<string>();
  /** Where the firmware has BKPT instructions of its own. */
  private readonly builtIn = new PointSet<number>();
  /** The moment just after the access that was reported last. */
  private reportedAccess = -1n;

  /** `readFirmware` gives the firmware file as it is now, or null if it cannot be read. */
  constructor(
    readonly board: Board,
    readonly history: History,
    readFirmware: () => Uint8Array | null,
  ) {
    // GDB knows the source. Without lines, a step "into" is one instruction, and passes over interrupts.
    this.debug = new Debugger(board, history, { caller: () => null });
    this.loader = new Loader(board, readFirmware);
  }

  get moving(): boolean {
    return this.motion !== 'halted';
  }

  get forwards(): boolean {
    return this.motion === 'forwards';
  }

  attach(): void {
    this.attached = true;
    this.stand();
    this.trapBuiltInBreakpoints();
  }

  /** Forgets all that the client had set. A board that runs forwards goes on. */
  release(): void {
    if (this.motion !== 'forwards' || this.debug.stepping) this.stand();
    this.attached = false;
    this.debug.cancelStep();
    for (const points of [this.breakpoints, this.watchpoints, this.builtIn]) points.clear();
    this.loader.abandon();
  }

  setBreakpoint(address: number, on: boolean): void {
    this.breakpoints.set(address, on, () => this.debug.addBreakpoint(address));
  }

  setWatchpoint(range: WatchedRange, on: boolean): void {
    this.watchpoints.set(JSON.stringify(range), on, () => this.debug.addWatchpoint(range));
  }

  /** Call it when another image is in memory, which is where history now begins. */
  loaded(): void {
    this.history.checkpoint();
    this.trapBuiltInBreakpoints();
  }

  resume(step: boolean): void {
    const { board, debug, history } = this;
    const pc = board.readRegister('pc');
    const instruction = board.processor.instructionAt(pc);
    this.stand();
    if (instruction?.op === 'bkpt' && this.builtIn.has(pc) && !history.replaying) {
      board.writeRegister('pc', pc + BKPT_BYTES);
      if (step) return this.halt({ reason: 'step' });
    }
    // It keeps the way back to a watched access short.
    if (!step && this.watchpoints.size > 0 && !history.replaying) history.checkpoint();
    if (step) debug.step(instruction?.op === 'svc' ? 'instruction' : 'into');
    this.motion = 'forwards';
  }

  reverse(step: boolean): void {
    this.stand();
    this.reportedAccess = -1n;
    this.motion = step ? this.debug.stepBack('instruction') : this.debug.runBack();
  }

  interrupt(): void {
    if (this.moving) this.halt({ reason: 'interrupt' });
  }

  /**
   * Does a piece of the work under way: forwards, up to `end` at most.
   * GDB takes an ARM watchpoint to stop short of the access, in either direction, and then steps across it.
   */
  advance(end: bigint): void {
    const { board, debug, motion } = this;
    if (motion === 'halted') return;
    if (motion !== 'forwards') {
      const { done, value } = motion.next();
      if (!done) return;
      if (value.reason === 'watchpoint') debug.travelTo(board.picoseconds + 1n);
      return this.halt(value);
    }
    const { stepping } = debug;
    const stop = debug.runUntil(end);
    if (stop?.reason === 'watchpoint') {
      // A client that goes on without that step must not be held at the same access for ever.
      if (board.picoseconds === this.reportedAccess)
        return stepping ? this.halt({ reason: 'step' }) : undefined;
      this.reportedAccess = board.picoseconds;
      debug.travelTo(board.picoseconds - 1n);
    }
    if (stop) this.halt(stop);
  }

  /** Tells the client that the run is over. */
  finish(): void {
    this.halt({ reason: 'exit' });
  }

  private halt(halt: Halt): void {
    this.stand();
    this.halted.emit(halt);
  }

  private stand(): void {
    if (typeof this.motion === 'object') this.motion.return({ reason: 'step' });
    this.motion = 'halted';
    this.debug.cancelStep();
  }

  /** With a debugger attached, BKPT halts the core. Data that only looks like one is never executed. */
  private trapBuiltInBreakpoints(): void {
    this.builtIn.clear();
    for (const { address, data } of this.board.firmware.segments) {
      for (let at = address % 2; at < data.length && this.builtIn.size < MAX_POINTS; at += 2) {
        if (data[at + 1] === BKPT_HIGH_BYTE && data[at] !== SEMIHOSTING_BREAKPOINT)
          this.builtIn.set(address + at, true, () => this.debug.addBreakpoint(address + at));
      }
    }
  }
}
