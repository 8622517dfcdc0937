// What a board keeps without power: the chip's flash and EEPROM, and the memories wired to it.
import { SECTOR_SIZE } from '../modules/ftfl/flash-array';
import { FLEX_NVM_START } from '../parts';
import type { Board, Input } from '.';

export interface StoredChip {
  readonly flash: Uint8Array;
  readonly flexNvm: Uint8Array;
  readonly records: Uint8Array;
}

export interface Stored {
  readonly chip?: StoredChip;
  /** By device id. */
  readonly memories: ReadonlyMap<string, Uint8Array>;
}

const AREAS = ['flash', 'flexNvm', 'records'] as const;

export function equalBytes(a: Uint8Array, b: Uint8Array): boolean {
  if (a === b) return true;
  if (a.length !== b.length) return false;
  for (let index = 0; index < a.length; index++) if (a[index] !== b[index]) return false;
  return true;
}

/** The flash arrays are the chip's own, not copies. */
export function storedChip({ chip }: Board): StoredChip {
  const { main, flexNvm } = chip.fabric.memories;
  return { flash: main.flash, flexNvm, records: chip.flash.records };
}

/** It shares with an earlier copy the areas that have not changed. */
export function copyOfChip(board: Board, earlier?: StoredChip): StoredChip {
  const present = storedChip(board);
  const [flash, flexNvm, records] = AREAS.map((area) =>
    earlier && equalBytes(earlier[area], present[area]) ? earlier[area] : present[area].slice(),
  );
  return { flash, flexNvm, records };
}

export function sameSizes(a: StoredChip, b: StoredChip): boolean {
  return AREAS.every((area) => a[area].length === b[area].length);
}

/** The inputs that turn one content of the chip into another: none if they are the same. */
export function chipInputs(present: StoredChip, wanted: StoredChip): Input[] {
  if (AREAS.every((area) => equalBytes(wanted[area], present[area]))) return [];
  const inputs: Input[] = [];
  for (const [area, start] of [
    ['flash', 0],
    ['flexNvm', FLEX_NVM_START],
  ] as const) {
    for (let at = 0; at < wanted[area].length; at += SECTOR_SIZE) {
      const bytes = wanted[area].slice(at, at + SECTOR_SIZE);
      if (!equalBytes(bytes, present[area].subarray(at, at + SECTOR_SIZE)))
        inputs.push({ kind: 'memory', address: start + at, bytes });
    }
  }
  return [...inputs, { kind: 'flash-records', bytes: wanted.records }, { kind: 'power-cycle' }];
}

/** For a board that has not run yet. It all goes in as inputs, so that a link to a moment holds it too. */
export function restoreStored(board: Board, { chip, memories }: Stored): void {
  if (chip && !sameSizes(chip, storedChip(board)))
    throw new Error(`The stored flash is not that of an ${board.part.name}.`);
  for (const input of chip ? chipInputs(storedChip(board), chip) : []) board.apply(input);
  for (const [id, image] of memories) {
    const present = board.contents(id)?.readUsed();
    if (!present || !equalBytes(image, present)) board.setContents(id, image);
  }
}
