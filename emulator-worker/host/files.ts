import { DEFAULT_WIRING } from '../board';
import { equalBytes, storedChip } from '../board/stored';
import { toMinimalElf } from '../firmware';
import type { PageSettings, Shared } from '../formats/link/link';
import { readFile } from '../formats/picked-file';
import { type ProjectChanges, type ProjectFiles, projectFiles } from '../formats/project/files';
import { type ChipChoice, MAX_NAME_LENGTH, type Setup } from '../formats/setup';
import type { Recording, Rehearsal } from '../scenario/from-run/protocol';
import type { Kinship } from '../simulation/kinship';
import type { OpenBoard } from '../simulation/open-board';
import { applyChecked } from '../simulation/replay';
import type { Workspace } from '../simulation/workspace';
import { download, downloadWiring } from './download';
import type { Link } from './protocol';
import { messageOf, type Runner } from './runner';

/** Null if a later opening has overtaken it. `parting` is the board before, as it was left. */
export type Opened<Result = object> = (Result & { parting: ProjectChanges | null }) | null;

function freshSetup(name: string, choice: ChipChoice): Setup {
  return { name: name.slice(0, MAX_NAME_LENGTH), ...choice, wiring: DEFAULT_WIRING, pins: {}, scopes: [] };
}

export async function completeKit({ kit }: Workspace): Promise<void> {
  Object.assign(kit, (await import('../board/full-kit')).FULL_KIT);
}

/** Opens boards for the page, and gives it what it saves, keeps and shares. */
export class Files {
  private readonly workspace: Workspace;
  private openings = 0;
  private told: { open: OpenBoard; files: ProjectFiles } | null = null;
  private toldEdits = 0;

  constructor(private readonly runner: Runner) {
    this.workspace = runner.workspace;
  }

  /**
   * A file with the name of the running one keeps what is wired to the chip. The result says whether it is the same
   * program, which it is for certain if it is the `sameFile` on the disk.
   */
  openFile(file: File, choice: ChipChoice, sameFile = false): Promise<Opened<{ kinship: Kinship }>> {
    return this.openWhenFetched(readFile(file), (firmware) => {
      const setup = freshSetup(file.name, choice);
      if (this.workspace.current?.setup.name !== setup.name)
        return { ...this.runAnother({ firmware, setup }), kinship: 'different' };
      const kinship = this.workspace.rebuild(firmware, sameFile);
      this.runner.run();
      return { kinship };
    });
  }

  /**
   * The board waits for `start`. The firmware at `url` takes the place of the project's, like a rebuilt file, if the two
   * differ. If that cannot be had, the project's own runs, and the result says why.
   */
  openProject(files: ProjectFiles, url?: string): Promise<Opened<{ stale: string | null }>> {
    const fetched = url === undefined ? null : download(url).catch(messageOf);
    return this.openWhenFetched(
      Promise.all([import('../formats/project/read'), fetched]),
      ([{ readProject }, firmware]) => {
        const project = readProject(files);
        this.workspace.openAnother(project);
        if (!(firmware instanceof Uint8Array)) return { stale: firmware };
        try {
          if (!equalBytes(firmware, project.firmware)) this.workspace.rebuild(firmware, true);
          return { stale: null };
        } catch (error) {
          return { stale: messageOf(error) };
        } finally {
          this.runner.pause();
        }
      },
    );
  }

  openUrl(url: string, name: string, choice: ChipChoice): Promise<Opened> {
    return this.openWhenFetched(download(url), (firmware) =>
      this.runAnother({ firmware, setup: freshSetup(name, choice) }),
    );
  }

  /** The first board does not wait for the full kit, unless it has a board file. */
  openDemo(url: string, name: string, choice: ChipChoice, boardFileUrl?: string): Promise<Opened> {
    return this.openWhenFetched(
      Promise.all([download(url), boardFileUrl ? downloadWiring(boardFileUrl) : DEFAULT_WIRING]),
      ([firmware, wiring]) => this.runAnother({ firmware, setup: { ...freshSetup(name, choice), wiring } }),
      this.workspace.current !== null || boardFileUrl !== undefined,
    );
  }

  /** The board waits for `start`. */
  openLink(fragment: string): Promise<Opened<PageSettings & { holdsMoment: boolean }>> {
    return this.openWhenFetched(import('../formats/link/link'), ({ decodeLink }) => {
      const shared = decodeLink(fragment);
      const { contents = [], moment, instruments, view } = shared;
      this.workspace.openAnother(shared, (board) => contents.forEach((input) => applyChecked(board, input)));
      this.runner.moment = moment;
      return { instruments, view, holdsMoment: moment !== undefined };
    });
  }

  /** If it cannot be fetched, a board that needs none of it runs all the same. */
  fetchFullKit(): Promise<void> {
    return completeKit(this.workspace).catch(() => {});
  }

  /** Of the latest moment, wherever the board is. */
  projectChanges(): ProjectChanges | null {
    const [{ current: open }, { told }] = [this.workspace, this];
    if (!open) return null;
    const { name, edited, files } = this.changesOf(open);
    const changed = [...files].map(([file, bytes]) => {
      const before = told?.open === open ? told.files.get(file) : undefined;
      return [file, before && equalBytes(before, bytes) ? null : bytes] as const;
    });
    [this.told, this.toldEdits] = [{ open, files }, this.workspace.undoStack.changes];
    return { name, edited, files: new Map(changed) };
  }

  /** At the board's present moment. */
  programFlash(): Uint8Array | null {
    const { current } = this.workspace;
    return current && storedChip(current.board).flash.slice();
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
    const { board, setup, project, programmed } = this.runner.interrupt().open;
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
    return (await import('../scenario/from-run/record')).record(this.runner.interrupt().open);
  }

  /** Keeps the worker busy until it ends, so it is for one that has no board. */
  async rehearseScenario(text: string, files: Recording['files']): Promise<Rehearsal> {
    return (await import('../scenario/from-run/rehearse')).rehearse(text, files);
  }

  private async openWhenFetched<Content, Result>(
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
    const { current } = this.workspace;
    const parting = current && this.changesOf(current);
    const result = use(content);
    this.toldEdits = this.workspace.undoStack.changes;
    return { ...result, parting };
  }

  /** With all the files. */
  private changesOf({ project }: OpenBoard): ProjectChanges & { files: ProjectFiles } {
    const edited = this.workspace.undoStack.changes !== this.toldEdits;
    return { name: project.setup.name, edited, files: projectFiles(project) };
  }

  private runAnother(content: Shared): object {
    this.workspace.openAnother(content);
    this.runner.run();
    return {};
  }
}
