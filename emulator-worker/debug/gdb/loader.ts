import { type Board, BoardError } from '../../board';
import { equalBytes } from '../../board/stored';
import { type Firmware, FirmwareError, readFirmware } from '../../firmware';
import { flashOf } from './description';

const ERASED = 0xff;

/** GDB's `load`. Flash changes only at `finish`, so a load that is cut off leaves it as it was. */
export class Loader {
  /** Copies of the flash memories that have been touched, by their start. */
  private readonly staged = new Map<number, Uint8Array>();

  /** `readFile` gives the firmware file as it is now, or null. */
  constructor(
    private readonly board: Board,
    private readonly readFile: () => Uint8Array | null,
  ) {}

  erase(address: number, length: number): void {
    this.stage(address, length).fill(ERASED);
  }

  write(address: number, bytes: Uint8Array): void {
    this.stage(address, bytes.length).set(bytes);
  }

  abandon(): void {
    this.staged.clear();
  }

  /** Programs flash and resets the chip, as debug probes do. */
  finish(): void {
    const { board } = this;
    for (const [start, bytes] of this.staged) board.writeMemory(start, bytes);
    this.abandon();
    // GDB sends no symbols, and those of another image would mislead the diagnostics.
    if (!this.adoptFile() && !this.inMemory(board.firmware)) {
      const flash = board.readMemory(0, board.part.flashSize);
      unlessUnusable(() => board.adoptFirmware(flash));
    }
    board.reset();
  }

  /** Takes the firmware file's symbols and vector table, if it holds the image that is in memory. */
  adoptFile(): boolean {
    const file = this.readFile();
    return (
      file !== null &&
      unlessUnusable(() => {
        if (!this.inMemory(readFirmware(file))) throw new FirmwareError('Another image is in memory.');
        this.board.adoptFirmware(file);
      })
    );
  }

  private inMemory({ segments }: Firmware): boolean {
    return segments.every(({ address, data }) =>
      equalBytes(data, this.board.peekMemory(address, data.length)),
    );
  }

  private stage(address: number, length: number): Uint8Array {
    const memory = flashOf(this.board.part).find(
      ({ start, size }) => address >= start && address + length <= start + size,
    );
    if (!memory) throw new BoardError('Not in flash');
    const bytes = this.staged.get(memory.start) ?? this.board.readMemory(memory.start, memory.size);
    this.staged.set(memory.start, bytes);
    return bytes.subarray(address - memory.start, address - memory.start + length);
  }
}

function unlessUnusable(action: () => void): boolean {
  try {
    action();
    return true;
  } catch (error) {
    if (error instanceof FirmwareError) return false;
    throw error;
  }
}
