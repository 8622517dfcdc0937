import { DEFAULT_WIRING } from '../board';
import { equalBytes, sameSizes, storedChip } from '../board/stored';
import { toMinimalElf } from '../firmware';
import type { PageSettings, Shared } from '../formats/link/link';
import { readFile } from '../formats/picked-file';
import { type Project, type ProjectChanges, type ProjectFiles, projectFiles } from '../formats/project/files';
import { type ChipChoice, MAX_NAME_LENGTH, type Setup } from '../formats/setup';
import type { Recording, Rehearsal } from '../scenario/from-run/protocol';
import { type Kinship, kinship } from '../simulation/kinship';
import type { OpenBoard } from '../simulation/open-board';
import { Question } from '../simulation/question';
import { applyChecked } from '../simulation/replay';
import { type Reversal, sizeOf } from '../simulation/undo';
import { BoardRunner, messageOf } from './board-runner';
import { download, downloadWiring } from './download';
import type { Link } from './protocol';

/** Null if a later opening has overtaken it. `parting` is the board before, as it was left. */
export type Opened<Result = object> = (Result & { parting: ProjectChanges | null }) | null;

function freshSetup(name: string, choice: ChipChoice): Setup {
  return { name: name.slice(0, MAX_NAME_LENGTH), ...choice, wiring: DEFAULT_WIRING, pins: {}, scopes: [] };
}

/**
 * All that the page can ask of the worker: to run a board, and to open and save one.
 * A call that throws leaves the running board as it was.
 */
export class Host extends BoardRunner {
  private openings = 0;
  private told: { bench: OpenBoard; files: ProjectFiles } | null = null;
  private toldEdits = 0;

  /**
   * A file with the name of the running one keeps what is wired to the chip. The result says whether it is the same
   * program, which it is for certain if it is the `sameFile` on the disk.
   */
  openFile(file: File, choice: ChipChoice, sameFile = false): Promise<Opened<{ kinship: Kinship }>> {
    return this.open(readFile(file), (firmware) => {
      const setup = freshSetup(file.name, choice);
      if (this.current?.setup.name === setup.name) return { kinship: this.rebuild(firmware, sameFile) };
      this.runAnother({ firmware, setup });
      return { kinship: 'different' as const };
    });
  }

  /**
   * The board waits for `start`. The firmware at `url` takes the place of the project's, like a rebuilt file, if the two
   * differ. If that cannot be had, the project's own runs, and the result says why.
   */
  openProject(files: ProjectFiles, url?: string): Promise<Opened<{ stale: string | null }>> {
    const fetched = url === undefined ? null : download(url).catch(messageOf);
    return this.open(
      Promise.all([import('../formats/project/read'), fetched]),
      ([{ readProject }, firmware]) => {
        const project = readProject(files);
        this.installAnother(this.build(project));
        if (!(firmware instanceof Uint8Array)) return { stale: firmware };
        try {
          if (!equalBytes(firmware, project.firmware)) this.rebuild(firmware, true);
          return { stale: null };
        } catch (error) {
          return { stale: messageOf(error) };
        } finally {
          this.pause();
        }
      },
    );
  }

  openUrl(url: string, name: string, choice: ChipChoice): Promise<Opened> {
    return this.open(download(url), (firmware) =>
      this.runAnother({ firmware, setup: freshSetup(name, choice) }),
    );
  }

  /** The first board does not wait for the full kit, unless it has a board file. */
  openDemo(url: string, name: string, choice: ChipChoice, boardFileUrl?: string): Promise<Opened> {
    return this.open(
      Promise.all([download(url), boardFileUrl ? downloadWiring(boardFileUrl) : DEFAULT_WIRING]),
      ([firmware, wiring]) => this.runAnother({ firmware, setup: { ...freshSetup(name, choice), wiring } }),
      this.current !== null || boardFileUrl !== undefined,
    );
  }

  /** The board waits for `start`. */
  openLink(fragment: string): Promise<Opened<PageSettings & { holdsMoment: boolean }>> {
    return this.open(import('../formats/link/link'), ({ decodeLink }) => {
      const shared = decodeLink(fragment);
      const { contents = [], moment, instruments, view } = shared;
      const bench = this.build(shared, (board) => contents.forEach((input) => applyChecked(board, input)));
      this.installAnother(bench, moment);
      return { instruments, view, holdsMoment: moment !== undefined };
    });
  }

  /** If it cannot be fetched, a board that needs none of it runs all the same. */
  fetchFullKit(): Promise<void> {
    return this.completeKit().catch(() => {});
  }

  /** Starts the same firmware and wiring on another part or crystal. A part with other memories comes with new flash. */
  configure(choice: Partial<ChipChoice>, mayErase = false): void {
    const { project, chipWritten } = this.presentBench;
    const moved = { ...project, setup: { ...project.setup, ...choice } };
    const erased = this.build({ ...moved, stored: { memories: project.stored.memories } });
    if (!chipWritten) return this.goOnWith(erased);
    if (sameSizes(erased.programmed, project.stored.chip)) return this.goOnWith(this.build(moved));
    if (!mayErase) {
      const loss = 'What the firmware has stored in this chip’s flash and EEPROM cannot go with it.';
      throw new Question('flash', `The ${erased.board.part.name} has memories of other sizes. ${loss}`);
    }
    this.undoStack.add(
      { text: 'The part is changed, and its flash is new', loses: true },
      this.replaceReversibly(erased),
    );
  }

  /** Starts the board anew, as the check must see every write since power-on. */
  setCheckUninitialized(on: boolean): void {
    this.bench.requirePresent();
    this.checkUninitialized = on;
    this.configure({});
  }

  /** Of the latest moment, wherever the board is. */
  projectChanges(): ProjectChanges | null {
    const { current: bench, told } = this;
    if (!bench) return null;
    const { name, edited, files } = this.changesOf(bench);
    const changed = [...files].map(([file, bytes]) => {
      const before = told?.bench === bench ? told.files.get(file) : undefined;
      return [file, before && equalBytes(before, bytes) ? null : bytes] as const;
    });
    [this.told, this.toldEdits] = [{ bench, files }, this.undoStack.changes];
    return { name, edited, files: new Map(changed) };
  }

  /** At the board's present moment. */
  programFlash(): Uint8Array | null {
    return this.current && storedChip(this.current.board).flash.slice();
  }

  async packProject(files: ProjectFiles): Promise<Uint8Array> {
    return (await import('../formats/project/archive')).packProject(files);
  }

  async unpackProject(file: Blob): Promise<ProjectFiles> {
    return (await import('../formats/project/archive')).unpackProject(file);
  }

  /** A link to the page at `baseUrl`, which starts the firmware afresh or replays up to the present moment. */
  async share(baseUrl: string, withMoment: boolean, page: PageSettings): Promise<Link> {
    const [{ encodeLink, momentLink }, { linkContents }] = await Promise.all([
      import('../formats/link/link'),
      import('../formats/link/contents'),
    ]);
    const { board, setup, project, programmed } = this.bench;
    if (withMoment) return { address: momentLink(board, baseUrl, setup, page), held: [], leftOut: [] };
    const { inputs, held, leftOut } = linkContents(project, programmed);
    const fragment = encodeLink({
      firmware: toMinimalElf(board.firmware),
      setup: project.setup,
      contents: inputs.length > 0 ? inputs : undefined,
      ...page,
    });
    return { address: `${baseUrl}#${fragment}`, held, leftOut };
  }

  async recordScenario(): Promise<Recording> {
    return (await import('../scenario/from-run/record')).record(this.bench);
  }

  /** Keeps the worker busy until it ends, so it is for one that has no board. */
  async rehearseScenario(text: string, files: Recording['files']): Promise<Rehearsal> {
    return (await import('../scenario/from-run/rehearse')).rehearse(text, files);
  }

  private async open<Content, Result>(
    fetched: Promise<Content>,
    use: (content: Content) => Result,
    needsFullKit = true,
  ): Promise<Opened<Result>> {
    const opening = ++this.openings;
    const content = await fetched.catch((error: unknown) => {
      if (opening === this.openings) throw error;
    });
    if (needsFullKit) await this.fetchFullKit();
    if (!content || opening !== this.openings) return null;
    const parting = this.current && this.changesOf(this.current);
    const result = use(content);
    this.toldEdits = this.undoStack.changes;
    return { ...result, parting };
  }

  /** With all the files. */
  private changesOf({ project }: OpenBoard): ProjectChanges & { files: ProjectFiles } {
    const edited = this.undoStack.changes !== this.toldEdits;
    return { name: project.setup.name, edited, files: projectFiles(project) };
  }

  /** For a board that the page keeps apart from the one before. */
  private installAnother(bench: OpenBoard, moment?: Shared['moment']): void {
    this.install(bench, moment);
    this.undoStack.clear();
  }

  private runAnother(content: Shared): object {
    this.installAnother(this.build(content));
    this.run();
    return {};
  }

  private goOnWith(bench: OpenBoard): void {
    bench.rebuilt = true;
    this.install(bench);
    this.run();
  }

  /** The chip is erased, as by a programmer. Cards and other memories keep their contents. */
  private rebuild(firmware: Uint8Array, sameFile: boolean): Kinship {
    const { board, project, chipWritten } = this.bench;
    const next = this.build({
      firmware,
      setup: project.setup,
      stored: { memories: project.stored.memories },
    });
    const relation = sameFile ? 'same' : kinship(board, next.board);
    if (relation !== 'same') {
      next.rebuilt = relation === 'unknown';
      this.installAnother(next);
      this.run();
    } else if (chipWritten) {
      const text = 'The new build has erased what the firmware had stored in the chip';
      this.undoStack.add({ text, loses: true }, this.replaceReversibly(next));
    } else this.goOnWith(next);
    return relation;
  }

  /** The way back brings the old chip, and leaves what is wired to it as it then is. */
  private replaceReversibly(next: OpenBoard): Reversal {
    const { firmware, setup, stored } = this.bench.project;
    const { part, crystal } = setup;
    const { chip } = stored;
    this.goOnWith(next);
    const perform = (): Reversal => {
      const present = this.presentBench.project;
      const old: Project = {
        firmware,
        setup: { ...present.setup, part, crystal },
        stored: { ...present.stored, chip },
      };
      return this.replaceReversibly(this.build(old));
    };
    return { bytes: sizeOf([firmware, ...Object.values(chip)]), perform };
  }
}
