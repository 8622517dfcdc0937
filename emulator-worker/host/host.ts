import { DEFAULT_WIRING } from '../board';
import { toMinimalElf } from '../firmware';
import { BoardRunner, messageOf } from './board-runner';
import { download, downloadWiring, readFile } from './firmware-source';
import { loadDwarf } from './late-dwarf';
import type { Shared } from './link';
import { type ProjectChanges, type ProjectFiles, ProjectTracker } from './project/files';
import { equalBytes, storedMemories } from './project/stored';
import { type ChipChoice, MAX_NAME_LENGTH, type Setup } from './protocol';
import type { Recording } from './recorder/protocol';

function freshSetup(name: string, choice: ChipChoice): Setup {
  return { name: name.slice(0, MAX_NAME_LENGTH), ...choice, wiring: DEFAULT_WIRING, pins: {}, scopes: [] };
}

/**
 * All that the page can ask of the worker: to run a board, and to open and save one.
 * A call that throws leaves the running board as it was.
 */
export class Host extends BoardRunner {
  private openings = 0;
  private tracker: ProjectTracker | null = null;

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
}
