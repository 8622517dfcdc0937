import { type Board, nameOfException } from '../../board';
import { clocksOf } from '../../board/debug-views';
import { checkClocked } from '../../board/memory-access';
import { CORE_REGISTER_NAMES } from '../../cpu';
import { goToCulprit } from '../../debug/culprit';
import { Debugger, type Stop } from '../../debug/debugger';
import { Inspector } from '../../debug/inspect';
import { Profiler } from '../../debug/profiler';
import type { Search } from '../../debug/search';
import { DIAGNOSTIC_CODES, type DiagnosticCode, hex, writeBytes } from '../../kernel';
import { crc32 } from '../../protocols/crc32';
import type { OpenBoard } from '../open-board';
import { exceptionsOf, memoryOf, modulesOf } from './chip-views';
import { Follower } from './follow';
import { goToLastWrite } from './last-write';
import { parseBreakpoint, type Target } from './placing';
import { Points } from './points';
import type * as Views from './protocol';
import { landmarksOf } from './sources';
import { steppingText, stopText } from './stop-texts';
import { valueRows } from './values';

const PROFILED_FUNCTIONS = 100;
/** Code with no symbols is profiled in blocks of this many bytes. */
const BLOCK_BYTES = 256;

/** What sets the pace of the board. */
export interface RunControl {
  /** `run` gives undefined if the task is cancelled. */
  readonly longTasks: {
    run<Result>(task: Search<Result>, onStep: (progress: number) => void): Promise<Result | undefined>;
    cancel(): void;
  };
  run(): void;
  pause(): void;
  readonly running: boolean;
}

interface Session extends Target {
  readonly open: OpenBoard;
  readonly points: Points;
  /** The checksum of the firmware file. */
  readonly build: number;
}

/** All that the page can ask of the debugger. It is loaded when first needed, and stays from one board to the next. */
export class DebugSession {
  /** How far a search has come, from 0 to 1. While there is one, the board is not where the page shows it. */
  private searching: { progress: number } | null = null;
  private session: Session;
  private program = 0;
  private buildBefore: number | null = null;
  private profiler: Profiler | null = null;
  private profiling = false;
  private stopped: { text: string; when: string } | null = null;

  constructor(
    private readonly control: RunControl,
    open: OpenBoard,
  ) {
    this.session = this.sessionOf(open);
  }

  /** For the runner. A rebuild keeps the breakpoints. */
  attach(open: OpenBoard): void {
    const earlier = this.session;
    const { points, build, board, debug } = (this.session = this.sessionOf(open));
    this.buildBefore = earlier.build;
    if (open.rebuilt) {
      points.adopt(
        earlier.points.kept(),
        build === earlier.build ? 'same' : new Follower(earlier.board, board),
      );
      for (const code of earlier.debug.pauseOn) debug.pauseOn.add(code);
    } else this.program++;
    this.stopped = null;
    this.setProfiling(this.profiling);
    if (!this.profiling) this.profiler = null;
  }

  /** For the simulation. */
  runUntil(end: bigint): void {
    const run = (until: bigint): Stop | null => this.session.debug.runUntil(until);
    const stop = this.profiling && this.profiler ? this.profiler.runUntil(end, run) : run(end);
    if (!stop) return;
    this.control.pause();
    this.explain(this.arrived(stop, 'forwards'));
  }

  /** For the runner: the board has been paused or moved by hand. */
  settle(): void {
    this.session.debug.settle();
  }

  step(kind: Views.StepKind): void {
    this.hold();
    if (this.session.board.exitStatus !== null)
      throw new Error('The firmware has exited. Reset it, or go back.');
    this.session.debug.step(kind);
    this.control.run();
  }

  stepBack(kind: 'instruction' | 'line'): Promise<void> {
    return this.search(this.session.debug.stepBack(kind), (stop) => this.arrived(stop, 'backwards'));
  }

  runBack(): Promise<void> {
    return this.search(this.session.debug.runBack(), (stop) => this.arrived(stop, 'backwards'));
  }

  /** Goes to just before the last write to a variable or register. */
  goToLastWrite(expression: string, frame: number): Promise<void> {
    return this.search(goToLastWrite(this.session, expression, frame), (text) => text);
  }

  /** Goes to just before the instruction that is to blame for the first time that it was raised. */
  goToDiagnostic(index: number): Promise<void> {
    const { board, debug, inspector, open } = this.session;
    const { diagnostic, moment } = open.diagnostics.entry(index);
    return this.search(goToCulprit(board, debug, inspector, diagnostic, moment), (target) =>
      target === null
        ? null
        : `This jumps to ${hex(target)}, where the program has no code. The fault follows there.`,
    );
  }

  progress(): number | null {
    return this.searching?.progress ?? null;
  }

  cancelSearch(): void {
    this.control.longTasks.cancel();
  }

  /** Text is `file:line`, a line of `shownFile`, a function or an address. */
  addPoint(point: Views.PointSpec | string, shownFile: string | null = null): void {
    this.session.points.add(typeof point === 'string' ? parseBreakpoint(point.trim(), shownFile) : point);
  }

  keptPoints(): Views.KeptPoints {
    const { build, points, debug } = this.session;
    return { build, points: points.kept(), pauseOn: [...debug.pauseOn] };
  }

  /** Replaces the points. Those that have no place in this firmware are listed with the reason. */
  adoptPoints(kept: Views.KeptPoints): void {
    const { build, points } = this.session;
    // `attach` has followed those already, or has left them with their program.
    if (kept.build !== build && kept.build === this.buildBefore) return;
    points.adopt(kept.points, kept.build === build ? 'same' : 'lost');
    for (const code of DIAGNOSTIC_CODES) this.setPauseOn(code, kept.pauseOn.includes(code));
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
    this.presentBoard().writeRegister(name, value);
  }

  writeMemory(address: number, size: number, value: number): void {
    const bytes = new Uint8Array(size);
    writeBytes(bytes, 0, size, value);
    this.write(address, bytes);
  }

  /** Gives a variable, a register or a field the value that the text stands for. */
  assign(expression: string, frame: number, text: string): void {
    this.control.longTasks.cancel();
    const edit = this.session.inspector.editOf(expression, frame, text);
    if (edit.kind === 'memory') this.write(edit.address, edit.bytes);
    else this.writeRegister(edit.name, edit.value);
  }

  state(): Views.DebugState {
    const { board, inspector, points, debug } = this.session;
    const running = this.control.running;
    const address = board.symbol('main')?.address ?? board.readRegister('pc');
    const stack = running ? [] : inspector.callStack();
    return {
      stop: !running && this.stopped?.when === debug.when ? this.stopped.text : null,
      stepping: running ? steppingText(this.session) : null,
      stack: stack.map((frame) => ({
        ...frame,
        exceptionName: nameOfException(board.part, frame.exception),
      })),
      home: inspector.placeOf(address),
      points: points.list(),
      checks: DIAGNOSTIC_CODES.toSorted().map((code) => [code, debug.pauseOn.has(code)]),
      problems: board.debugInfo.problems,
    };
  }

  build(): Views.BuildView {
    const { build, board } = this.session;
    return { program: this.program, checksum: build, files: board.debugInfo.files };
  }

  /** By line, the first address of each line that has code. */
  linesOf(file: string): Map<number, number> {
    const starts = this.session.board.debugInfo.statementStarts(file);
    return new Map(starts.reverse().map(({ line, address }) => [line, address]));
  }

  landmarksOf(file: string): Views.Landmarks {
    return landmarksOf(this.session.board.debugInfo, file);
  }

  /** True if this is the file that runs. */
  async runs(file: Blob): Promise<boolean> {
    const { open, build } = this.session;
    return file.size === open.firmware.length && crc32(new Uint8Array(await file.arrayBuffer())) === build;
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
    return inspector.placeOf(address);
  }

  values(roots: Views.ValueRoots, frame: number, opened: ReadonlyMap<string, number>): Views.ValueRow[] {
    return valueRows(this.session, roots, frame, opened);
  }

  registers(): [Views.CoreRegisterName, number][] {
    return CORE_REGISTER_NAMES.map((name) => [name, this.session.board.readRegister(name)]);
  }

  memory(address: number, size: number, length: number): Views.MemoryCell[] {
    return memoryOf(this.session.board, this.session.inspector, address, size, length);
  }

  modules(): Views.ModuleView[] {
    return modulesOf(this.session.inspector);
  }

  exceptions(): Views.ExceptionView[] {
    return exceptionsOf(this.session.board, this.session.inspector);
  }

  clocks(): { mode: string; clocks: Views.ClockView[] } {
    return clocksOf(this.session.board);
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
      interrupts: profile.interrupts.map((entry) => ({
        ...entry,
        name: nameOfException(board.part, entry.exception),
      })),
      recording: this.profiling,
      mainStack: board.mainStack,
    };
  }

  private sessionOf(open: OpenBoard): Session {
    const { board, history } = open;
    const inspector: Inspector = new Inspector(board, board.debugInfo, () => debug.standpoint);
    const debug = new Debugger(board, history, {
      info: board.debugInfo,
      caller: () => {
        const stack = inspector.callStack();
        const caller = stack.at(stack.findIndex(({ inlined }) => !inlined) + 1);
        return caller ? { pc: caller.address, sp: caller.sp } : null;
      },
    });
    open.simulation.debugger = this;
    const target = { board, debug, inspector };
    return { ...target, open, points: new Points(target), build: crc32(open.firmware) };
  }

  private write(address: number, bytes: Uint8Array): void {
    const board = this.presentBoard();
    checkClocked(board, address);
    board.writeMemory(address, bytes);
  }

  /** For a write, which in the past would drop the future. */
  private presentBoard(): Board {
    this.control.longTasks.cancel();
    this.session.open.requirePresent();
    return this.session.board;
  }

  private hold(): void {
    this.control.longTasks.cancel();
    this.control.pause();
  }

  /** Unless it is cancelled, `describe` says where it has led. */
  private async search<Result>(
    work: Search<Result>,
    describe: (result: Result) => string | null,
  ): Promise<void> {
    this.hold();
    const search = (this.searching = { progress: 0 });
    try {
      const result = await this.control.longTasks.run(work, (progress) => (search.progress = progress));
      if (result !== undefined) this.explain(describe(result));
    } finally {
      // The command that cancelled it may have begun another search, or set the board running.
      if (this.searching === search) this.searching = null;
      if (!this.searching && !this.control.running) this.control.pause();
    }
  }

  private explain(text: string | null): void {
    this.stopped = text === null ? null : { text, when: this.session.debug.when };
  }

  /** Shows a breakpoint's own line, and gives the sentence on the stop. */
  private arrived(stop: Stop, direction: 'forwards' | 'backwards'): string | null {
    const { debug, points } = this.session;
    if (stop.reason === 'breakpoint') debug.standpoint = points.standpointAt(stop.address);
    return stopText(this.session, points, stop, direction);
  }
}
