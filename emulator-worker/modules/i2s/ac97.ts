// Chapter 47, I2S: the tag and command slots of AC97 mode, and which of the other slots carry data.
import type { Context } from '../../kernel';
import { AC97_SLOT_BITS, AC97_TAG_BITS, type SsiRegisters } from './format';

const [TAG_SLOT, ADDRESS_SLOT, DATA_SLOT, FIRST_CHANNEL_SLOT] = [0, 1, 2, 3];
const READ_COMMAND = 1 << 19;
const CHANNEL_COUNT = 10;
/** Bits of ISR. */
const [RXT, CMDDU, CMDAU] = [16, 17, 18].map((bit) => 1 << bit);
export const AC97_FLAGS = RXT | CMDDU | CMDAU;

/** The tag's bit for a slot. That of the tag's own slot says whether the frame is valid. */
const validBit = (slot: number): number => 0x8000 >> slot;

/** Its words have their first bit in bit 31, as the serialiser's do. */
export class Ac97 {
  private readonly state;

  constructor(
    context: Context,
    private readonly registers: SsiRegisters,
    flagsChanged: () => void,
  ) {
    const { ATAG, ACADD, ACDAT, ACCST, ACCEN, ACCDIS, ACNT } = registers;
    const state = (this.state = context.keep(() => ({
      /** Frames since the last one that was in use. */
      phase: -1,
      sentTag: 0,
      command: null as 'RD' | 'WR' | null,
      receivedTag: 0,
      flags: 0,
    })));
    ATAG.compute(
      () => state.receivedTag,
      () => Infinity,
    );
    [ATAG, ACDAT, ACADD].forEach((register, index) =>
      register.onRead(
        () => {
          state.flags &= ~(RXT << index);
          flagsChanged();
        },
        { repeatable: () => !(state.flags & (RXT << index)) },
      ),
    );
    ACCEN.onWrite(({ written }) => ACNT.FV && (ACCST.ACCST |= written));
    ACCDIS.onWrite(({ written }) => ACNT.FV && (ACCST.ACCST &= ~written));
  }

  get flags(): number {
    return this.state.flags;
  }

  reset(): void {
    Object.assign(this.state, { phase: -1, command: null, receivedTag: 0, flags: 0 });
  }

  frameStarts(transmitting: boolean): void {
    const { state } = this;
    const { ACNT, ATAG } = this.registers;
    if (state.command) ACNT[state.command] = 0;
    state.phase = ACNT.FV ? 0 : (state.phase + 1) % (ACNT.FRDIV + 1);
    const inUse = transmitting && state.phase === 0;
    state.command = inUse && ACNT.WR ? 'WR' : inUse && ACNT.RD ? 'RD' : null;
    let tag = !inUse ? 0 : ACNT.FV ? this.requestedTag() : ATAG.value;
    if (state.command) tag |= validBit(TAG_SLOT) | validBit(ADDRESS_SLOT);
    if (state.command === 'WR') tag |= validBit(DATA_SLOT);
    state.sentTag = tag;
  }

  /** Null for a slot that takes its word from a FIFO. */
  wordToSend(slot: number): number | null {
    const { sentTag, command } = this.state;
    const { ACADD, ACDAT } = this.registers;
    if (slot === TAG_SLOT) return sentTag << (32 - AC97_TAG_BITS);
    if (!(sentTag & validBit(slot))) return 0;
    if (slot >= FIRST_CHANNEL_SLOT) return null;
    const word = slot === DATA_SLOT ? ACDAT.value : ACADD.value | (command === 'RD' ? READ_COMMAND : 0);
    return word << (32 - AC97_SLOT_BITS);
  }

  /** Says what the word is for the FIFOs, if anything. */
  receive(slot: number, word: number): 'tag' | 'data' | null {
    const { state } = this;
    const { ACNT, ACADD, ACDAT, ACCST } = this.registers;
    if (state.phase !== 0) return null;
    if (slot === TAG_SLOT) {
      const tag = word >>> (32 - AC97_TAG_BITS);
      if (tag !== state.receivedTag) state.flags |= RXT;
      state.receivedTag = tag;
      return ACNT.TIF ? 'tag' : null;
    }
    const value = word >>> (32 - AC97_SLOT_BITS);
    if (!(state.receivedTag & validBit(TAG_SLOT))) return null;
    // The slot requests are bits 11 to 2, for slots 3 to 12.
    for (let channel = 0; slot === ADDRESS_SLOT && ACNT.FV && channel < CHANNEL_COUNT; channel++)
      ACCST.ACCST |= ((value >> (11 - channel)) & 1) << channel;
    if (!(state.receivedTag & validBit(slot))) return null;
    if (slot >= FIRST_CHANNEL_SLOT) return 'data';
    const [register, held, flag] =
      slot === DATA_SLOT ? [ACDAT, value, CMDDU] : [ACADD, value & ~READ_COMMAND, CMDAU];
    if (register.value !== held) state.flags |= flag;
    register.value = held;
    return null;
  }

  private requestedTag(): number {
    let tag = 0;
    for (let channel = 0; channel < CHANNEL_COUNT; channel++) {
      if ((this.registers.ACCST.value >> channel) & 1)
        tag |= validBit(TAG_SLOT) | validBit(FIRST_CHANNEL_SLOT + channel);
    }
    return tag;
  }
}
