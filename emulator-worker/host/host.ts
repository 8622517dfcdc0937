import { DEFAULT_WIRING, type PinValue } from '../board';
import type { Value } from '../devices';
import { encodeSamples } from '../devices/generator/samples';
import { toMinimalElf } from '../firmware';
import { Bench } from './bench';
import type { DebugDesk } from './debug/desk';
import type { DeviceDesk } from './devices/desk';
import { Errands } from './errands';
import { download, downloadWiring, readFile } from './firmware-source';
import { loadDwarf } from './late-dwarf';
import type { Shared } from './link';
import type { InstrumentDesk } from './instruments/desk';
import { Pacer, type PacerHost } from './pacer';
import { type ProjectChanges, type ProjectFiles, ProjectTracker } from './project/files';
import { equalBytes, storedChip, storedMemories } from './project/stored';
import { type ChipChoice, type Frame, MAX_NAME_LENGTH, type Port, type Setup, type Status } from './protocol';
import type { Recording } from './recorder/protocol';

const STATUS_INTERVAL_MS = 100;

function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

function freshSetup(name: string, choice: ChipChoice): Setup {
  return { name: name.slice(0, MAX_NAME_LENGTH), ...choice, wiring: DEFAULT_WIRING, pins: {}, scopes: [] };
}

/** All that the page can ask of the worker. A call that throws leaves the running board as it was. */
export class Host {
  private current: Bench | null = null;
  private readonly pacer: Pacer;
  private readonly errands: Errands;
  private debugging: DebugDesk | null = null;
  private instruments: InstrumentDesk | null = null;
  private checkUninitialized = false;
  private generation = 0;
  private openings = 0;
  private tracker: ProjectTracker | null = null;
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

  /** The `open` calls give false if a later one has overtaken them. A rebuilt file keeps what is wired to the chip. */
  openFile(file: File, choice: ChipChoice): Promise<boolean> {
    return this.open(async () => {
      const firmware = await readFile(file);
      const { current } = this;
      if (current?.setup.name !== file.name) return { firmware, setup: freshSetup(file.name, choice) };
      return { firmware, setup: current.setup, stored: { memories: storedMemories(current.board) } };
    });
  }

  /** With a `url`, its firmware takes the place of the project's, like a rebuilt file, if the two differ. */
  openProject(files: ProjectFiles, url?: string): Promise<boolean> {
    return this.open(async () => {
      const project = (await import('./project/read')).readProject(files);
      const firmware = url ? await download(url) : project.firmware;
      if (equalBytes(firmware, project.firmware)) return project;
      return { ...project, firmware, stored: project.stored && { memories: project.stored.memories } };
    });
  }

  /** Null while the board is in its past, whose memories are not the latest, unless `evenPast`. */
  projectChanges(evenPast: boolean): ProjectChanges | null {
    const bench = this.current;
    if (!bench || (bench.history.replaying && !evenPast)) return null;
    if (this.tracker?.bench !== bench) this.tracker = new ProjectTracker(bench);
    return this.tracker.changes();
  }

  async packProject(files: ProjectFiles): Promise<Uint8Array> {
    return (await import('./project/archive')).packProject(files);
  }

  async unpackProject(file: Blob): Promise<ProjectFiles> {
    return (await import('./project/archive')).unpackProject(file);
  }

  openUrl(url: string, name: string, choice: ChipChoice): Promise<boolean> {
    return this.open(async () => ({ firmware: await download(url), setup: freshSetup(name, choice) }));
  }

  /** The first board does not wait for the DWARF reader: see `loadDwarf`. */
  openDemo(url: string, name: string, choice: ChipChoice, boardFileUrl?: string): Promise<boolean> {
    return this.open(async () => {
      const [firmware, wiring] = await Promise.all([
        download(url),
        boardFileUrl ? downloadWiring(boardFileUrl) : DEFAULT_WIRING,
      ]);
      return { firmware, setup: { ...freshSetup(name, choice), wiring } };
    }, this.current !== null);
  }

  /** Without the reader the board runs all the same, and its diagnostics name no source line. */
  loadDwarf(): Promise<void> {
    return loadDwarf().catch(() => {});
  }

  async openLink(fragment: string): Promise<boolean> {
    try {
      return await this.open(async () => (await import('./link')).decodeLink(fragment));
    } catch (error) {
      if (error instanceof Error && error.name === 'LinkError') throw error;
      throw new Error(`The link cannot be used. ${messageOf(error)}`, { cause: error });
    }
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

  /** A link to the page at `baseUrl`, which starts the firmware afresh or replays up to the present moment. */
  async share(baseUrl: string, withMoment: boolean): Promise<string> {
    const { encodeLink, momentLink } = await import('./link');
    const { board, setup } = this.bench;
    if (withMoment) return momentLink(board, baseUrl, setup);
    return `${baseUrl}#${encodeLink({ firmware: toMinimalElf(board.firmware), setup })}`;
  }

  async recordScenario(): Promise<Recording> {
    return (await import('./recorder/record')).record(this.bench);
  }

  /** Keeps the worker busy until it ends, so it is for one that has no board. */
  async rehearseScenario(text: string, files: Recording['files']): Promise<string | null> {
    return (await import('./recorder/rehearse')).rehearse(text, files);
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
  private get bench(): Bench {
    if (!this.current) throw new Error('No firmware is open.');
    this.errands.cancel();
    this.statusDue = 0;
    return this.current;
  }

  private async open(fetchContent: () => Promise<Shared>, needsDwarf = true): Promise<boolean> {
    const opening = ++this.openings;
    const content = await fetchContent().catch((error: unknown) => {
      if (opening === this.openings) throw error;
    });
    if (needsDwarf) await this.loadDwarf();
    if (!content || opening !== this.openings) return false;
    this.install(content);
    return true;
  }

  private install({ firmware, setup, moment, stored }: Shared): void {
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
