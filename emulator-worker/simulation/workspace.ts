import { type Board, type Kit, LEAN_KIT } from '../board';
import { sameSizes } from '../board/stored';
import type { Shared } from '../formats/link/link';
import type { Project } from '../formats/project/files';
import type { ChipChoice } from '../formats/setup';
import { Emitter } from '../kernel';
import { type Kinship, kinship } from './kinship';
import { OpenBoard } from './open-board';
import { Question } from './question';
import { changeReversibly, type EditTitle, type Reversal, sizeOf, UndoStack } from './undo';

/**
 * What a person works on: the open board, and the ways back from their changes. A rebuild or another part puts a new
 * board in its place. A call that throws leaves the open board as it was.
 */
export class Workspace {
  readonly replaced = new Emitter<[OpenBoard]>();
  readonly undoStack = new UndoStack();
  /** All boards share it, so that a running one gets what is fetched later. */
  readonly kit: Kit = { ...LEAN_KIT };
  checkUninitialized = false;
  /** Null until firmware has been opened. */
  current: OpenBoard | null = null;

  constructor(private readonly wallMilliseconds: () => number) {}

  get open(): OpenBoard {
    if (!this.current) throw new Error('No firmware is open.');
    return this.current;
  }

  /** The open board, for a change. Throws a Question if that would drop its future. */
  forChange(): OpenBoard {
    this.open.requirePresent();
    return this.open;
  }

  edit(title: EditTitle, change: (open: OpenBoard) => void): void {
    this.undoStack.add(
      title,
      changeReversibly(() => this.forChange(), change),
    );
  }

  /** For a board that has nothing to do with the one before. */
  openAnother(content: Shared, prepare?: (board: Board) => void): void {
    this.startAfreshWith(this.build(content, prepare));
  }

  /** The chip is erased, as by a programmer. Cards and other memories keep their contents. */
  rebuild(firmware: Uint8Array, isSameFile: boolean): Kinship {
    const { board, project, chipWritten } = this.open;
    const next = this.build({
      firmware,
      setup: project.setup,
      stored: { memories: project.stored.memories },
    });
    const relation = isSameFile ? 'same' : kinship(board, next.board);
    if (relation !== 'same') {
      next.rebuilt = relation === 'unknown';
      this.startAfreshWith(next);
    } else if (chipWritten) {
      const text = 'The new build has erased what the firmware had stored in the chip';
      this.undoStack.add({ text, loses: true }, this.replaceReversibly(next));
    } else this.goOnWith(next);
    return relation;
  }

  /** The same firmware and wiring on another part or crystal. A part with other memories comes with new flash. */
  configure(choice: Partial<ChipChoice>, mayErase = false): void {
    const { project, chipWritten } = this.forChange();
    const moved = { ...project, setup: { ...project.setup, ...choice } };
    const erased = this.build({ ...moved, stored: { memories: project.stored.memories } });
    if (!chipWritten) return this.goOnWith(erased);
    if (sameSizes(erased.programmed, project.stored.chip)) return this.goOnWith(this.build(moved));
    if (!mayErase) {
      const loss = 'What the firmware has stored in this chip’s flash and EEPROM cannot go with it.';
      throw new Question('flash', `The ${erased.board.part.name} has memories of other sizes. ${loss}`);
    }
    const text = 'The part is changed, and its flash is new';
    this.undoStack.add({ text, loses: true }, this.replaceReversibly(erased));
  }

  /** Starts the board anew, as the check must see every write since power-on. */
  setCheckUninitialized(on: boolean): void {
    this.forChange();
    this.checkUninitialized = on;
    this.configure({});
  }

  private build(
    { firmware, setup, stored, standAlone }: Shared,
    prepare?: (board: Board) => void,
  ): OpenBoard {
    const { kit, checkUninitialized, wallMilliseconds: now } = this;
    return new OpenBoard(firmware, setup, { now, kit, stored, prepare, checkUninitialized, standAlone });
  }

  private startAfreshWith(next: OpenBoard): void {
    this.undoStack.clear();
    this.replaced.emit((this.current = next));
  }

  private goOnWith(next: OpenBoard): void {
    next.rebuilt = true;
    this.replaced.emit((this.current = next));
  }

  /** The way back brings the old chip, and leaves what is wired to it as it then is. */
  private replaceReversibly(next: OpenBoard): Reversal {
    const { firmware, setup, stored } = this.open.project;
    const { part, crystal } = setup;
    const { chip } = stored;
    this.goOnWith(next);
    const perform = (): Reversal => {
      const present = this.forChange().project;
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
