import type { PinValue } from '../board';
import type { Value } from '../devices';
import { encodeSamples } from '../devices/generator/samples';
import { Bench } from './bench';
import type { DebugDesk } from './debug/desk';
import type { DeviceDesk } from './devices/desk';
import { Errands } from './errands';
import type { InstrumentDesk } from './instruments/desk';
import { loadDwarf } from './late-dwarf';
import type { Shared } from './link';
import { Pacer, type PacerHost } from './pacer';
import { storedChip, storedMemories } from './project/stored';
import type { ChipChoice, Frame, Port, Status } from './protocol';

const STATUS_INTERVAL_MS = 100;

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** Runs the open board: its pace, the page's commands to it, and its frames. */
export class BoardRunner {
  protected current: Bench | null = null;
  private readonly pacer: Pacer;
  private readonly errands: Errands;
  private debugging: DebugDesk | null = null;
  private instruments: InstrumentDesk | null = null;
  private checkUninitialized = false;
  private generation = 0;
  private moment: Shared['moment'];
  private replay: { seconds: number } | null = null;
  private rewirings = 0;
  private failure: string | null = null;
  private readonly sent = new Map<string, string>();
  private statusDue = 0;

  constructor(private readonly timing: Omit<PacerHost, 'advance'>) {
    this.pacer = new Pacer({ ...timing, advance: (milliseconds) => this.timedAdvance(milliseconds) });
    this.errands = new Errands(timing);
  }

  /** If the link just opened holds a moment, runs up to it and stays paused. False if a command ended the replay early. */
  async replayLink(): Promise<boolean> {
    const { replayMoment } = await import('./link-moment');
    const { bench, moment } = this;
    if (!moment) return false;
    this.moment = undefined;
    const replay = (this.replay = { seconds: Number(moment.picoseconds) / 1e12 });
    try {
      await this.errands.run(replayMoment(bench.board, moment, bench.history, () => this.timing.now()));
      return bench.board.picoseconds >= moment.picoseconds;
    } finally {
      if (this.replay === replay) this.replay = null;
      if (!this.pacer.running) this.pause();
    }
  }

  cancelReplay(): void {
    if (this.replay) this.errands.cancel();
  }

  /** Starts the same firmware and wiring on another part or crystal. Another part comes with new flash. */
  configure(choice: Partial<ChipChoice>): void {
    const { firmware, setup, board } = this.bench;
    const chip = (choice.part ?? setup.part) === setup.part ? storedChip(board) : undefined;
    this.install({
      firmware,
      setup: { ...setup, ...choice },
      stored: { chip, memories: storedMemories(board) },
    });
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
    this.restart(() => this.bench.board.reset());
  }

  powerCycle(): void {
    this.restart(() => this.bench.board.powerCycle());
  }

  /** Pauses, and puts the whole board at a moment of its history. Any later command ends the journey where it is. */
  async travelTo(picoseconds: bigint): Promise<void> {
    const { bench } = this;
    this.pause();
    this.failure = null;
    bench.releaseAll();
    await this.errands.run(bench.history.approach(picoseconds));
    if (!this.pacer.running) this.debugging?.settle();
    this.statusDue = 0;
  }

  /** Goes to the instruction that first raised it. */
  travelToDiagnostic(index: number): Promise<void> {
    return this.travelTo(this.bench.diagnostics.momentOf(index));
  }

  /** Starts the board anew, as the check must see every write since power-on. */
  setCheckUninitialized(on: boolean): void {
    this.checkUninitialized = on;
    this.configure({});
  }

  setPin(pin: string, value: PinValue): void {
    this.bench.board.setPin(pin, value);
  }

  setSupply(volts: number): void {
    this.bench.setSupply(volts);
  }

  setControl(device: string, control: string, value: Value): void {
    this.bench.board.setControl(device, control, value);
  }

  setPressed(button: string, pressed: boolean): void {
    if (pressed) this.bench.press(button);
    else this.bench.release(button, !this.pacer.running);
  }

  setScope(pin: string, shown: boolean): void {
    this.bench.scopes.set(pin, shown);
  }

  addGenerator(pin: string): void {
    this.bench.addGenerator(pin);
  }

  async playWav(generator: string, file: Blob): Promise<void> {
    const { rate, samples } = await (await import('./wav')).readWavFile(file);
    this.setControl(generator, 'hz', rate);
    this.setControl(generator, 'samples', encodeSamples(samples));
    this.setControl(generator, 'shape', 'samples');
  }

  removeDevice(id: string): void {
    this.bench.removeDevice(id);
  }

  async deviceDesk(): Promise<DeviceDesk> {
    const { DeviceDesk } = await import('./devices/desk');
    return new DeviceDesk({
      board: () => (this.current ?? this.bench).board,
      rewired: () => {
        this.rewirings++;
        this.statusDue = 0;
      },
    });
  }

  async debugDesk(): Promise<DebugDesk> {
    const [{ DebugDesk }] = await Promise.all([import('./debug/desk'), loadDwarf()]);
    const control = { run: () => this.run(), pause: () => this.pause(), running: () => this.pacer.running };
    return (this.debugging ??= new DebugDesk(
      { ...control, errands: this.errands },
      this.current ?? this.bench,
    ));
  }

  async instrumentDesk(): Promise<InstrumentDesk> {
    const { InstrumentDesk } = await import('./instruments/desk');
    return (this.instruments ??= new InstrumentDesk(this.current ?? this.bench));
  }

  sendSerial(port: Port, bytes: Uint8Array): void {
    this.bench.terminals.send(port, bytes);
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

  /** For commands: the next frame shows their effect. */
  protected get bench(): Bench {
    if (!this.current) throw new Error('No firmware is open.');
    this.errands.cancel();
    this.statusDue = 0;
    return this.current;
  }

  protected install({ firmware, setup, moment, stored }: Shared): void {
    const { timing, checkUninitialized } = this;
    this.errands.cancel();
    this.current = new Bench(firmware, setup, { now: () => timing.now(), stored, checkUninitialized });
    this.debugging?.attach(this.current);
    this.instruments?.attach(this.current);
    const { board: running } = this.current;
    running.chip.core.translated.on(() => this.pacer.overdue && running.stop());
    this.generation++;
    this.sent.clear();
    this.moment = moment;
    if (moment) this.pause();
    else this.run();
  }

  /** A paused board stays paused. One that had come to its end runs again. */
  private restart(reset: () => void): void {
    const ended = this.bench.board.exitStatus !== null || this.failure !== null;
    reset();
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
      this.current?.run(milliseconds / 1000, this.debugging ?? undefined);
      if (this.current?.board.exitStatus !== null) this.pause();
    } catch (error) {
      this.failure = messageOf(error);
      this.pause();
    }
  }

  private changedStatus(bench: Bench): Partial<Status> {
    this.statusDue = this.timing.now() + STATUS_INTERVAL_MS;
    if (!this.moment && !this.replay) bench.wireItself();
    const { generation, rewirings, failure, checkUninitialized } = this;
    const status: Status = {
      ...bench.status(),
      generation,
      rewirings,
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
