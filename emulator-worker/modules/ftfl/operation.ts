// Chapter 28, FTFL: what a command reads from the FCCOB, and what comes of checking it.
import type { FtflRegisters } from './flash-array';

/** A command that has passed its checks. It takes effect when its time is up. */
export interface Operation {
  readonly microseconds: number;
  /** A mask of `Busy`. */
  readonly busy: number;
  /** False sets MGSTAT0. */
  finish(): boolean;
}

/** Why a command does not run. `reason` follows a colon, and has no full stop at its end. */
export class Refusal {
  constructor(
    readonly reason: string,
    readonly flag: 'ACCERR' | 'FPVIOL' = 'ACCERR',
  ) {}
}

export type Plan = Operation | Refusal;

export function operation(microseconds: number, busy: number, finish: () => boolean): Operation {
  return { microseconds, busy, finish };
}

/** For work that cannot fail. */
export function certain(microseconds: number, busy: number, work: () => void): Operation {
  return operation(microseconds, busy, () => {
    work();
    return true;
  });
}

export class CommandObject {
  constructor(private readonly fccob: FtflRegisters['FCCOBn']) {}

  get address(): number {
    return (this.byte(1) << 16) | this.halfWord(2);
  }

  byte(index: number): number {
    return this.fccob[index].value;
  }

  halfWord(index: number): number {
    return (this.byte(index) << 8) | this.byte(index + 1);
  }

  /** In memory order: the FCCOB is big-endian, and the flash little-endian. */
  longword(index: number): Uint8Array {
    return Uint8Array.from([3, 2, 1, 0], (offset) => this.byte(index + offset));
  }

  setByte(index: number, value: number): void {
    this.fccob[index].value = value;
  }

  setLongword(index: number, bytes: Uint8Array): void {
    for (let offset = 0; offset < 4; offset++) this.setByte(index + 3 - offset, bytes[offset]);
  }
}
