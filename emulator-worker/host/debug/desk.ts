import { CORE_REGISTER_NAMES } from '../../cpu';
import { Debugger, type Stop } from '../../debug/debugger';
import { Inspector } from '../../debug/inspect';
import { Profiler } from '../../debug/profiler';
import type { Search } from '../../debug/search';
import { spinsAt } from '../../debug/stepper';
import { BUS_ERROR, type DiagnosticCode, hex, writeBytes } from '../../kernel';
import type { Bench } from '../bench';
import type { Errands } from '../errands';
import { clocksOf, exceptionsOf, modulesOf, nameOfException } from './chip-views';
import { accessText, goToLastWrite } from './last-write';
import { parseBreakpoint, Points, type Target } from './points';
import type * as Views from './protocol';
import { valueRows } from './values';

const PROFILED_FUNCTIONS = 100;
/** Code with no symbols is profiled in blocks of this many bytes. */
const BLOCK_BYTES = 256;

export interface DebugHost {
  readonly errands: Errands;
  run(): void;
  pause(): void;
  running(): boolean;
}

interface Session extends Target {
  readonly bench: Bench;
  readonly points: Points;
}

/** All that the page can ask of the debugger. It is loaded when first needed, and stays from one board to the next. */
export class DebugDesk {
  /** How far a search has come, from 0 to 1. While there is one, the board is not where the page shows it. */
  private searching: { progress: number } | null = null;
  private session: Session;
  private profiler: Profiler | null = null;
  private profiling = false;
  private stopped: { text: string; picoseconds: bigint } | null = null;

  constructor(
    private readonly host: DebugHost,
    bench: Bench,
  ) {
    this.session = this.open(bench);
  }

  /** For the host. Firmware of the same name keeps its breakpoints. */
  attach(bench: Bench): void {
    const earlier = this.session;
    this.session = this.open(
      bench,
      earlier.bench.setup.name === bench.setup.name ? earlier.points : undefined,
    );
    for (const code of earlier.debug.pauseOn) this.session.debug.pauseOn.add(code);
    this.stopped = null;
    this.setProfiling(this.profiling);
    if (!this.profiling) this.profiler = null;
  }

  /** For the host. */
  runUntil(end: bigint): void {
    const run = (until: bigint): Stop | null => this.session.debug.runUntil(until);
    const stop = this.profiling && this.profiler ? this.profiler.runUntil(end, run) : run(end);
    if (!stop) return;
    this.host.pause();
    this.explain(this.stopText(stop, 'forwards'));
  }

  /** For the host: the board has been paused or moved by hand. */
  settle(): void {
    this.session.debug.settle();
  }

  step(kind: Views.StepKind): void {
    this.hold();
    if (this.session.board.exitStatus !== null)
      throw new Error('The firmware has exited. Reset it, or go back.');
    this.session.debug.step(kind);
    this.host.run();
  }

  stepBack(kind: 'instruction' | 'line'): Promise<void> {
    return this.search(this.session.debug.stepBack(kind), (stop) => this.stopText(stop, 'backwards'));
  }

  runBack(): Promise<void> {
    return this.search(this.session.debug.runBack(), (stop) => this.stopText(stop, 'backwards'));
  }

  /** Goes to just before the last write to a variable or register. */
  goToLastWrite(expression: string, frame: number): Promise<void> {
    return this.search(goToLastWrite(this.session, expression, frame), (text) => text);
  }

  progress(): number | null {
    return this.searching?.progress ?? null;
  }

  cancelSearch(): void {
    this.host.errands.cancel();
  }

  /** Text is `file:line`, a function or an address. */
  addPoint(point: Views.PointSpec | string): void {
    this.session.points.add(typeof point === 'string' ? parseBreakpoint(point.trim()) : point);
  }

  enablePoint(id: number, enabled: boolean): void {
    this.session.points.enable(id, enabled);
  }

  removePoint(id: number): void {
    this.session.points.remove(id);
  }

  setPauseOn(code: DiagnosticCode, on: boolean): void {
    this.session.debug.pauseOn[on ? 'add' : 'delete'](code);
  }

  /** Switching it on starts a new profile. Switching it off keeps the last. */
  setProfiling(on: boolean): void {
    this.profiler?.dispose();
    this.profiling = on;
    if (on) this.profiler = new Profiler(this.session.board);
  }

  writeRegister(name: Views.CoreRegisterName, value: number): void {
    this.host.errands.cancel();
    this.session.board.writeRegister(name, value);
  }

  writeMemory(address: number, size: number, value: number): void {
    const bytes = new Uint8Array(size);
    writeBytes(bytes, 0, size, value);
    this.host.errands.cancel();
    this.session.board.writeMemory(address, bytes);
  }

  state(): Views.DebugState {
    const { board, inspector, points, debug } = this.session;
    const running = this.host.running();
    const address = board.symbol('main')?.address ?? board.readRegister('pc');
    const stack = running ? [] : inspector.callStack();
    return {
      stop: !running && this.stopped?.picoseconds === board.picoseconds ? this.stopped.text : null,
      stepping: running ? this.steppingText() : null,
      stack: stack.map((frame) => ({ ...frame, exceptionName: nameOfException(frame.exception) })),
      home: { ...inspector.describe(address), address },
      points: points.list(),
      pauseOn: [...debug.pauseOn],
      problems: board.debugInfo.problems,
    };
  }

  files(): readonly string[] {
    return this.session.board.debugInfo.files;
  }

  /** By line, the first address of each line that has code. */
  linesOf(file: string): Map<number, number> {
    const rows = this.session.board.debugInfo.statements.filter((row) => row.file === file);
    return new Map(rows.reverse().map(({ line, start }) => [line, start]));
  }

  disassemble(address: number, count: number, before: number): Views.ListingLine[] {
    return this.session.inspector.disassemble(address, count, before);
  }

  /** Where an expression leads: a number or a pointer to its value, anything else to its own place. */
  locate(expression: string, frame: number): Views.Place {
    const { inspector } = this.session;
    const { address: own, type, text, error } = inspector.evaluate(expression, frame);
    if (error) throw new Error(text);
    const address = own === null || type.endsWith('*') ? Number(text.split(' ')[0]) : own;
    if (!Number.isInteger(address) || address < 0 || address >= 2 ** 32)
      throw new Error(`${expression} is not an address.`);
    return { ...inspector.describe(address), address };
  }

  values(roots: Views.ValueRoots, frame: number, opened: ReadonlyMap<string, number>): Views.ValueRow[] {
    return valueRows(this.session, roots, frame, opened);
  }

  registers(): [Views.CoreRegisterName, number][] {
    return CORE_REGISTER_NAMES.map((name) => [name, this.session.board.readRegister(name)]);
  }

  /** Null where the chip has nothing. */
  memory(address: number, size: number, count: number): (number | null)[] {
    const { bus } = this.session.board.chip.fabric;
    return Array.from({ length: count }, (_, index) => bus.peek(address + index * size, size)).map((value) =>
      value === BUS_ERROR ? null : value,
    );
  }

  modules(): Views.ModuleView[] {
    return modulesOf(this.session.board);
  }

  exceptions(): Views.ExceptionView[] {
    return exceptionsOf(this.session.board, this.session.inspector);
  }

  clocks(): { mode: string; clocks: Views.ClockView[] } {
    const { board } = this.session;
    return { mode: board.chip.system.clockMode, clocks: clocksOf(board) };
  }

  profile(): Views.ProfileView {
    const { board, inspector } = this.session;
    const nameAt = (address: number): string =>
      board.debugInfo.functionAt(address)?.name ??
      inspector.describe(address).function ??
      `${hex(address - (address % BLOCK_BYTES))}…`;
    const profile = this.profiler?.report(nameAt) ?? { cycles: 0, samples: 0, functions: [], interrupts: [] };
    return {
      ...profile,
      functions: profile.functions.slice(0, PROFILED_FUNCTIONS),
      interrupts: profile.interrupts.map((entry) => ({ ...entry, name: nameOfException(entry.exception) })),
      recording: this.profiling,
      mainStack: board.mainStack,
    };
  }

  private open(bench: Bench, earlier?: Points): Session {
    const { board, history } = bench;
    const inspector = new Inspector(board, board.debugInfo);
    const debug = new Debugger(board, history, {
      lineAt: (address) => board.debugInfo.lineAt(address),
      caller: () => {
        const stack = inspector.callStack();
        const caller = stack.at(stack.findIndex(({ inlined }) => !inlined) + 1);
        return caller ? { pc: caller.address, sp: caller.sp } : null;
      },
    });
    const target = { board, debug, inspector };
    return { ...target, bench, points: new Points(target, earlier) };
  }

  private hold(): void {
    this.host.errands.cancel();
    this.host.pause();
    this.session.bench.releaseAll();
  }

  /** Unless it is cancelled, `describe` says where it has led. */
  private async search<Result>(
    work: Search<Result>,
    describe: (result: Result) => string | null,
  ): Promise<void> {
    this.hold();
    const search = (this.searching = { progress: 0 });
    try {
      const result = await this.host.errands.run(work, (progress) => (search.progress = progress));
      if (result !== undefined) this.explain(describe(result));
    } finally {
      // The command that cancelled it may have begun another search, or set the board running.
      if (this.searching === search) this.searching = null;
      if (!this.searching && !this.host.running()) this.host.pause();
    }
  }

  private explain(text: string | null): void {
    this.stopped = text === null ? null : { text, picoseconds: this.session.board.picoseconds };
  }

  /** Such as `, in the handler of HardFault`. */
  private handlerText(): string {
    const { exception } = this.session.board.chip.core.state;
    return exception === 0 ? '' : `, in the handler of ${nameOfException(exception)}`;
  }

  private steppingText(): string | null {
    const { board, debug, inspector } = this.session;
    const { core } = board.chip;
    const { pc } = core.state;
    if (debug.stepKind === null) return null;
    const doing = core.sleeping ? 'asleep' : spinsAt(core, pc) ? 'in an endless loop' : 'still running';
    const place = inspector.describe(pc).function ?? hex(pc);
    return `The step has not ended: the core is ${doing} in ${place}${this.handlerText()}. Pause (F6) ends it.`;
  }

  private stopText(stop: Stop, direction: 'forwards' | 'backwards'): string | null {
    switch (stop.reason) {
      case 'breakpoint':
        return 'Stopped at a breakpoint.';
      case 'watchpoint': {
        const verb = direction === 'forwards' ? 'has just been' : 'is about to be';
        return `Watchpoint: ${this.session.points.titleOf(stop.range)} ${verb} ${accessText(this.session.board, stop.access)}.`;
      }
      case 'diagnostic': {
        const { code, count } = stop.diagnostic;
        return `Stopped by the diagnostic ${code}${count > 1 ? `, raised ${count} times now` : ''}.`;
      }
      case 'history-start':
        return 'This is the start of the recorded past.';
      case 'exit':
        return 'The firmware has exited.';
      case 'step': {
        const { core } = this.session.board.chip;
        return spinsAt(core, core.state.pc) ? `This is an endless loop${this.handlerText()}.` : null;
      }
    }
  }
}
