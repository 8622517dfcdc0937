// Chapter 42, FlexCAN: the structure of a message buffer.
import type { Register, Registers } from '../../kernel';
import { type CanFrame, EXTENSION_BITS, MAX_DATA_BYTES } from '../../protocols/can';
import type { CAN_LAYOUT } from '../layouts/can.generated';

export type CanRegisters = Registers<typeof CAN_LAYOUT>;

export const BUFFER_COUNT = 16;
const ID_MASK = 0x1fff_ffff;

export enum Code {
  RxInactive = 0b0000,
  Full = 0b0010,
  Empty = 0b0100,
  Overrun = 0b0110,
  TxInactive = 0b1000,
  Abort = 0b1001,
  RemoteAnswer = 0b1010,
  Transmit = 0b1100,
  TransmitAnswer = 0b1110,
}

export interface Arrival {
  readonly frame: CanFrame;
  readonly timeStamp: number;
}

/** The identifier where a buffer's ID word has it. */
export function alignedId({ id, extended }: CanFrame): number {
  return extended ? id : id << EXTENSION_BITS;
}

/** The bits of an ID word that a frame of this kind has. */
export function idBitsOf({ extended }: CanFrame): number {
  return extended ? ID_MASK : 0x7ff << EXTENSION_BITS;
}

export class MessageBuffer {
  readonly CS: CanRegisters['CS0'];
  readonly ID: CanRegisters['ID0'];
  readonly words: readonly Register<never>[];

  constructor(
    registers: CanRegisters,
    readonly index: number,
  ) {
    this.CS = registers[`CS${index}` as 'CS0'];
    this.ID = registers[`ID${index}` as 'ID0'];
    this.words = [registers[`WORD0${index}` as 'WORD00'], registers[`WORD1${index}` as 'WORD10']];
  }

  get waitsToSend(): boolean {
    return this.CS.CODE === Code.Transmit || this.CS.CODE === Code.TransmitAnswer;
  }

  get holdsFrame(): boolean {
    return this.CS.CODE === Code.Full || this.CS.CODE === Code.Overrun;
  }

  /** The arbitration field as a number: the lowest wins. */
  get arbitrationValue(): number {
    const { CS, ID } = this;
    return ID.STD * 2 ** 21 + (CS.IDE ? (0b11 << 19) | (ID.EXT << 1) | CS.RTR : CS.RTR << 20);
  }

  read(): CanFrame {
    const { CS, ID, words } = this;
    const remote = CS.RTR === 1;
    const length = remote ? 0 : Math.min(CS.DLC, MAX_DATA_BYTES);
    return {
      id: CS.IDE ? ID.value & ID_MASK : ID.STD,
      extended: CS.IDE === 1,
      remote,
      dlc: CS.DLC,
      data: Array.from({ length }, (_, byte) => (words[byte >> 2].value >>> (24 - 8 * (byte & 3))) & 0xff),
    };
  }

  write({ frame, timeStamp }: Arrival, code: Code): void {
    const { CS, ID, words } = this;
    CS.CODE = code;
    CS.SRR = CS.IDE = Number(frame.extended);
    CS.RTR = Number(frame.remote);
    CS.DLC = frame.dlc;
    CS.TIME_STAMP = timeStamp;
    ID.value = alignedId(frame);
    for (const word of words) word.value = 0;
    frame.data.forEach((value, byte) => (words[byte >> 2].value |= value << (24 - 8 * (byte & 3))));
  }
}
