import { type Board, type Kit, LEAN_KIT, type PinValue } from '../board';
import type { Value } from '../devices';
import { encodeSamples } from '../devices/generator/samples';
import type { Shared } from '../formats/link/link';
import type { PinInstruments } from '../instruments/pin-instruments';
import type { DebugSession } from '../simulation/debugging/debug-session';
import type { DeviceEditor } from '../simulation/devices/device-editor';
import { OpenBoard } from '../simulation/open-board';
import { replayMoment } from '../simulation/replay';
import { changeReversibly, type EditTitle, UndoStack } from '../simulation/undo';
import { LongTasks } from './long-tasks';
import { Pacer, type PacerHost } from './pacer';
import type { Frame, Pace, Port, Status } from './protocol';

const STATUS_INTERVAL_MS = 100;

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs the open board: its pace, the page's commands to it, and its frames. */
export class BoardRunner {
  protected current: OpenBoard | null = null;
  protected readonly undoStack = new UndoStack();
  protected checkUninitialized = false;
  /** All boards share it, so that a running one gets what is fetched later. */
  private readonly kit: Kit = { ...LEAN_KIT };
  private readonly pacer: Pacer;
  private readonly longTasks: LongTasks;
  private debugging: DebugSession | null = null;
  private instruments: PinInstruments | null = null;
  private generation = 0;
  private moment: Shared['moment'];
  private replay: { seconds: number } | null = null;
  private failure: string | null = null;
  private readonly sent = new Map<string, string>();
  private statusDue = 0;

  constructor(private readonly timing: Omit<PacerHost, 'advance'>) {
    this.pacer = new Pacer({ ...timing, advance: (milliseconds) => this.timedAdvance(milliseconds) });
    this.longTasks = new LongTasks(timing);
  }

  /** Starts a project or link that has been opened. True if it has been replayed to a link's moment, and is paused there. */
  async start(): Promise<boolean> {
    const { moment } = this;
    if (!moment) {
      this.run();
      return false;
    }
    const { bench } = this;
    this.moment = undefined;
    const replay = (this.replay = { seconds: Number(moment.picoseconds) / 1e12 });
    try {
      await this.longTasks.run(replayMoment(bench.simulation, moment, () => this.timing.now()));
      return bench.board.picoseconds >= moment.picoseconds;
    } finally {
      if (this.replay === replay) this.replay = null;
      if (!this.pacer.running) this.pause();
    }
  }

  cancelReplay(): void {
    if (this.replay) this.longTasks.cancel();
  }

  run(): void {
    if (this.bench.board.exitStatus !== null) this.bench.board.reset();
    this.failure = null;
    this.pacer.start();
  }

  pause(): void {
    this.pacer.stop();
    this.debugging?.settle();
    this.statusDue = 0;
  }

  /** Virtual over real time, up to Infinity. */
  setRate(rate: number): void {
    this.pacer.rate = rate;
    this.statusDue = 0;
  }

  reset(): void {
    this.restart((board) => board.reset());
  }

  powerCycle(): void {
    this.restart((board) => board.powerCycle());
  }

  /** Pauses, and puts the whole board at a moment of its history. Any later command ends the journey where it is. */
  async travelTo(picoseconds: bigint): Promise<void> {
    const { bench } = this;
    this.pause();
    this.failure = null;
    await this.longTasks.run(bench.history.approach(picoseconds));
    if (!this.pacer.running) this.debugging?.settle();
    this.statusDue = 0;
  }

  /** The two ways out of the past, after which the board takes inputs again. */
  dropFuture(): void {
    this.bench.history.dropFuture();
  }

  async returnToLatest(): Promise<void> {
    const { running } = this.pacer;
    await this.travelTo(this.bench.history.end);
    if (running) this.run();
  }

  setPin(pin: string, value: PinValue): void {
    this.presentBench.board.setPin(pin, value);
  }

  setSupply(volts: number): void {
    this.presentBench.setSupply(volts);
  }

  setControl(device: string, control: string, value: Value): void {
    this.presentBench.board.setControl(device, control, value);
  }

  setPressed(device: string, pressed: boolean, control = 'pressed'): void {
    if (pressed) this.presentBench.presses.press(device, control);
    else this.current?.presses.release(device);
  }

  setScope(pin: string, shown: boolean): void {
    this.bench.scopes.set(pin, shown);
  }

  addGenerator(pin: string): void {
    this.edit({ text: `A generator is added to ${pin}`, loses: false }, (bench) => bench.addGenerator(pin));
  }

  async playWav(generator: string, file: Blob): Promise<void> {
    const { rate, samples } = await (await import('../formats/wav')).readWavFile(file);
    this.setControl(generator, 'hz', rate);
    this.setControl(generator, 'samples', encodeSamples(samples));
    this.setControl(generator, 'shape', 'samples');
  }

  removeDevice(id: string): void {
    this.edit({ text: `${id} is removed`, loses: true }, (bench) => bench.removeDevice(id));
  }

  undo(): void {
    this.undoStack.undo();
  }

  redo(): void {
    this.undoStack.redo();
  }

  async deviceEditor(): Promise<DeviceEditor> {
    const [{ DeviceEditor }] = await Promise.all([
      import('../simulation/devices/device-editor'),
      this.completeKit(),
    ]);
    return new DeviceEditor({
      board: () => (this.current ?? this.bench).board,
      edit: (title, change) => this.edit(title, ({ board }) => change(board)),
    });
  }

  async debugSession(): Promise<DebugSession> {
    const [{ DebugSession }] = await Promise.all([
      import('../simulation/debugging/debug-session'),
      this.completeKit(),
    ]);
    const control = { run: () => this.run(), pause: () => this.pause(), running: () => this.pacer.running };
    return (this.debugging ??= new DebugSession(
      { ...control, longTasks: this.longTasks },
      this.current ?? this.bench,
    ));
  }

  async pinInstruments(): Promise<PinInstruments> {
    const { PinInstruments } = await import('../instruments/pin-instruments');
    return (this.instruments ??= new PinInstruments(this.current ?? this.bench));
  }

  sendSerial(port: Port, bytes: Uint8Array, pace?: Pace): void {
    this.presentBench.terminals.send(port, bytes, pace);
  }

  stopSending(port: Port): void {
    this.current?.terminals.stopSending(port);
    this.statusDue = 0;
  }

  /** What has happened since the last call. Null until firmware has been opened, and during a search of the past. */
  frame(): Frame | null {
    const bench = this.current;
    if (!bench || typeof this.debugging?.progress() === 'number') return null;
    const status = this.timing.now() >= this.statusDue ? this.changedStatus(bench) : {};
    return {
      status,
      seconds: bench.board.seconds,
      history: { start: bench.history.start, end: bench.history.end, present: bench.board.picoseconds },
      speed: this.pacer.speed,
      ...bench.meter.read(),
      traces: bench.scopes.traces(),
      serial: bench.terminals.take(),
    };
  }

  protected async completeKit(): Promise<void> {
    Object.assign(this.kit, (await import('../board/full-kit')).FULL_KIT);
  }

  /** For commands: the next frame shows their effect. */
  protected get bench(): OpenBoard {
    if (!this.current) throw new Error('No firmware is open.');
    this.longTasks.cancel();
    this.statusDue = 0;
    return this.current;
  }

  /** For commands that make an input. */
  protected get presentBench(): OpenBoard {
    const { bench } = this;
    bench.requirePresent();
    return bench;
  }

  /** A board that is not open yet. */
  protected build(
    { firmware, setup, stored, standAlone }: Shared,
    prepare?: (board: Board) => void,
  ): OpenBoard {
    const { timing, checkUninitialized, kit } = this;
    return new OpenBoard(firmware, setup, {
      now: () => timing.now(),
      kit,
      stored,
      prepare,
      checkUninitialized,
      standAlone,
    });
  }

  /** The board is left paused. */
  protected install(bench: OpenBoard, moment?: Shared['moment']): void {
    this.longTasks.cancel();
    this.current = bench;
    this.debugging?.attach(bench);
    this.instruments?.attach(bench);
    const { board } = bench;
    board.chip.core.translated.on(() => this.pacer.overdue && board.stop());
    this.generation++;
    this.sent.clear();
    this.moment = moment;
    this.failure = null;
    this.pause();
  }

  private edit(title: EditTitle, change: (bench: OpenBoard) => void): void {
    this.undoStack.add(
      title,
      changeReversibly(() => this.presentBench, change),
    );
  }

  /** A paused board stays paused. One that had come to its end runs again. */
  private restart(reset: (board: Board) => void): void {
    const { board, terminals } = this.presentBench;
    const ended = board.exitStatus !== null || this.failure !== null;
    terminals.stopSending();
    reset(board);
    if (ended) this.run();
  }

  /** The board stops only between instructions, which matters in slow motion, and may stop early. */
  private timedAdvance(milliseconds: number): number {
    const before = this.current?.board.picoseconds ?? 0n;
    this.advance(milliseconds);
    return Number((this.current?.board.picoseconds ?? 0n) - before) / 1e9;
  }

  private advance(milliseconds: number): void {
    try {
      this.current?.run(milliseconds / 1000);
      if (this.current?.board.exitStatus !== null) this.pause();
    } catch (error) {
      this.failure = messageOf(error);
      this.pause();
    }
  }

  private changedStatus(bench: OpenBoard): Partial<Status> {
    this.statusDue = this.timing.now() + STATUS_INTERVAL_MS;
    if (!this.moment && !this.replay) bench.wireItself();
    const { generation, undoStack, failure, checkUninitialized } = this;
    const status: Status = {
      ...bench.status(),
      generation,
      ...undoStack.status(),
      rewirings: undoStack.changes,
      failure,
      checkUninitialized,
      running: this.pacer.running,
      rate: this.pacer.rate,
      replayingTo: this.replay?.seconds ?? null,
    };
    const changed = Object.entries(status).filter(([key, value]) => {
      const [before, text] = [this.sent.get(key), JSON.stringify(value)];
      this.sent.set(key, text);
      return text !== before;
    });
    return Object.fromEntries(changed);
  }
}
