import type { Board } from '../../board';
import { type Contents, DEVICE_TYPES, type Values } from '../../devices';
import { formattedStart } from '../../devices/sd-card/format';
import { MAX_BOARD_FILE_BYTES, readBoardFile } from '../../formats/board-file/read';
import { boardText } from '../../formats/board-file/write';
import {
  addCardFile,
  type CardFile,
  listCardFiles,
  readCardFile,
  removeCardFile,
} from '../../formats/card-files';
import { readFile } from '../../formats/picked-file';
import type { EditTitle } from '../undo';
import { catalogue } from './catalogue';
import { checkFit, putDevice } from './editing';
import type { BoardFileFormat, CatalogueEntry, Reading } from './protocol';
import { Readings } from './readings';

const MAX_CARD_ATTEMPTS = 3;

export interface EditedBoard {
  board(): Board;
  /** Makes a change that can be undone. */
  edit(title: EditTitle, change: (board: Board) => void): void;
}

/** All that the page can ask about wiring and devices. It is loaded when the page first needs it. */
export class DeviceEditor {
  private readings: Readings | null = null;
  private readonly images = new WeakMap<object, { revision: number; bytes: Uint8Array }>();

  constructor(private readonly host: EditedBoard) {}

  catalogue(): CatalogueEntry[] {
    return catalogue(this.host.board().part.pins);
  }

  /** By id, for the devices that have changed since the last call. */
  changes(): Map<string, Reading> {
    const board = this.host.board();
    if (this.readings?.board !== board) this.readings = new Readings(board);
    return this.readings.changes();
  }

  /** By id: the pins that a device takes without being told. */
  impliedPins(): Map<string, Readonly<Record<string, string>> | undefined> {
    const { devices } = this.host.board().wiring;
    return new Map(devices.map((spec) => [spec.id, DEVICE_TYPES[spec.type].impliedPins?.(spec as Values)]));
  }

  putDevice(device: object, replaced: string | null): void {
    const text = replaced === null ? 'A device is added' : `${replaced} is changed`;
    this.host.edit({ text, loses: false }, (board) => putDevice(board, device, replaced));
  }

  boardText(format: BoardFileFormat): string {
    return boardText(this.host.board().wiring, format);
  }

  /** Gives the remarks on text that YAML has dropped. */
  async openBoardFile(file: Blob): Promise<string[]> {
    const remarks: string[] = [];
    // One byte past the limit is enough for the reader to refuse it.
    const bytes = await readFile(file.slice(0, MAX_BOARD_FILE_BYTES + 1));
    const wiring = readBoardFile(bytes, (remark) => remarks.push(remark));
    const title = { text: 'The board file has replaced the wiring', loses: true };
    this.host.edit(title, (board) => board.setWiring(wiring));
    return remarks;
  }

  /** Part of a memory, and the size of the whole. */
  peek(id: string, start: number, length: number): { size: number; bytes: Uint8Array } {
    const image = this.image(id);
    return { size: image.length, bytes: image.slice(start, start + length) };
  }

  image(id: string): Uint8Array {
    const contents = this.contents(id);
    let image = this.images.get(contents);
    if (image?.revision !== contents.revision) {
      image = { revision: contents.revision, bytes: contents.read() };
      this.images.set(contents, image);
    }
    return image.bytes;
  }

  async loadImage(id: string, file: Blob): Promise<void> {
    if (file.size === 0) throw new Error('The file is empty.');
    checkFit(this.host.board(), id, file.size);
    const image = new Uint8Array(await file.arrayBuffer());
    this.setImage(id, image, { text: `The image has replaced all that ${id} held`, loses: true });
  }

  formatCard(id: string): void {
    this.setImage(id, formattedStart(this.image(id).length), { text: `${id} is formatted`, loses: true });
  }

  cardFiles(id: string): Promise<CardFile[]> {
    return listCardFiles(this.image(id));
  }

  cardFile(id: string, path: string): Promise<Uint8Array> {
    return readCardFile(this.image(id), path);
  }

  async addCardFile(id: string, file: File): Promise<void> {
    checkFit(this.host.board(), id, file.size);
    const bytes = new Uint8Array(await file.arrayBuffer());
    const files = await this.cardFiles(id);
    const loses = files.some(({ path }) => path.toUpperCase() === file.name.toUpperCase());
    const text = loses
      ? `${file.name} has replaced the file of that name on ${id}`
      : `${file.name} is added to ${id}`;
    await this.changeCard(id, { text, loses }, (image) => addCardFile(image, file.name, bytes));
  }

  removeCardFile(id: string, path: string): Promise<void> {
    const title = { text: `${path} is removed from ${id}`, loses: true };
    return this.changeCard(id, title, (image) => removeCardFile(image, path));
  }

  /** The board runs on meanwhile, and what its firmware writes must not be lost. */
  private async changeCard(
    id: string,
    title: EditTitle,
    change: (image: Uint8Array) => Promise<Uint8Array>,
  ): Promise<void> {
    for (let attempt = 0; attempt < MAX_CARD_ATTEMPTS; attempt++) {
      const before = this.image(id);
      const after = await change(before);
      if (this.image(id) === before) return this.setImage(id, after, title);
    }
    throw new Error('The firmware keeps writing to the card. Eject it first.');
  }

  private setImage(id: string, image: Uint8Array, title: EditTitle): void {
    this.host.edit(title, (board) => board.setContents(id, image));
  }

  private contents(id: string): Omit<Contents, 'write'> {
    const contents = this.host.board().contents(id);
    if (!contents) throw new Error(`${id} is not a memory.`);
    return contents;
  }
}
