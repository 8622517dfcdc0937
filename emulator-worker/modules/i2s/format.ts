// Chapter 47, I2S: what the control registers mean for frames and for the place of a word in a register.
import { type Level, type Registers, reversedBits } from '../../kernel';
import type { I2S_LAYOUT } from '../layouts/i2s.generated';
import type { FrameFormat } from './serialiser';

export type SsiRegisters = Registers<typeof I2S_LAYOUT>;
export type Direction = 'transmit' | 'receive';

export enum I2sMode {
  Master = 1,
  Slave = 2,
}

export const [AC97_TAG_BITS, AC97_SLOT_BITS] = [16, 20];

function inI2sMode({ CR }: SsiRegisters): boolean {
  return CR.I2SMODE === I2sMode.Master || CR.I2SMODE === I2sMode.Slave;
}

/** Normal mode has one word in a frame, however long that is. */
export function usesEverySlot(registers: SsiRegisters): boolean {
  return registers.CR.NET === 1 || inI2sMode(registers) || registers.ACNT.AC97EN === 1;
}

export function isSynchronous({ CR, ACNT }: SsiRegisters): boolean {
  return CR.SYN === 1 || ACNT.AC97EN === 1;
}

/** The codec makes the bit clock, and the chip the sync. */
function ac97Format({ CR, TCCR }: SsiRegisters): FrameFormat {
  return {
    ...{ halfBit: 0, shiftLevel: 1, idleLevel: CR.CLKIST as Level },
    ...{ sync: 'output', syncLevel: 1, syncBits: AC97_TAG_BITS, syncEarly: true },
    ...{
      slots: TCCR.DC + 1,
      slotBits: AC97_SLOT_BITS,
      firstSlotBits: AC97_TAG_BITS,
      wordBits: AC97_SLOT_BITS,
    },
  };
}

/** The format on the pins of that direction. In synchronous mode the transmitter's serves both. */
export function frameFormat(registers: SsiRegisters, direction: Direction): FrameFormat {
  const { CR, TCR, RCR, TCCR, RCCR, ACNT } = registers;
  if (ACNT.AC97EN) return ac97Format(registers);
  const [ownClock, ownSync, polarity, inverted, short, early] =
    direction === 'transmit'
      ? [TCR.TXDIR, TCR.TFDIR, TCR.TSCKP, TCR.TFSI, TCR.TFSL, TCR.TEFS]
      : [RCR.RXDIR, RCR.RFDIR, RCR.RSCKP, RCR.RFSI, RCR.RFSL, RCR.REFS];
  const { DIV2, PSR, PM, WL, DC } = direction === 'transmit' ? TCCR : RCCR;
  const [master, slave] = [CR.I2SMODE === I2sMode.Master, CR.I2SMODE === I2sMode.Slave];
  const gated = CR.SYN === 1 && RCR.RXDIR === 1 && !usesEverySlot(registers);
  const wordBits = 2 * (WL + 1);
  const slotBits = master ? 32 : wordBits;
  return {
    // The serialiser's clock ticks twice in a period of the master clock.
    halfBit: ownClock ? 2 * (DIV2 + 1) * (7 * PSR + 1) * (PM + 1) : 0,
    shiftLevel: (polarity ^ 1) as Level,
    idleLevel: CR.CLKIST as Level,
    sync: gated ? 'none' : ownSync ? 'output' : slave ? 'both-edges' : 'input',
    syncLevel: (inverted ^ 1) as Level,
    syncBits: short && !master ? 1 : slotBits,
    syncEarly: early === 1,
    slots: gated ? 1 : slave ? 2 : DC + 1,
    slotBits,
    firstSlotBits: slotBits,
    wordBits,
  };
}

export interface Alignment {
  readonly bits: number;
  readonly atBitZero: boolean;
  readonly lowBitFirst: boolean;
}

export function alignmentOf(registers: SsiRegisters, direction: Direction): Alignment {
  const { TCR, RCR, TCCR, RCCR, ACNT } = registers;
  const bits = 2 * ((direction === 'transmit' || isSynchronous(registers) ? TCCR : RCCR).WL + 1);
  if (ACNT.AC97EN) return { bits: bits === 16 ? bits : AC97_SLOT_BITS, atBitZero: true, lowBitFirst: false };
  const [atBitZero, lowBitFirst] =
    direction === 'transmit' ? [TCR.TXBIT0, TCR.TSHFD] : [RCR.RXBIT0, RCR.RSHFD];
  return { bits, atBitZero: atBitZero === 1 || inI2sMode(registers), lowBitFirst: lowBitFirst === 1 };
}

/** An MSB-aligned word ends at bit 15 if it is shorter than 16 bits, and at bit 31 otherwise. */
function lowestBit({ bits, atBitZero }: Alignment): number {
  return atBitZero ? 0 : (bits < 16 ? 16 : 32) - bits;
}

export function toWire(register: number, alignment: Alignment): number {
  const spare = 32 - alignment.bits;
  const word = (register >>> lowestBit(alignment)) << spare;
  return (alignment.lowBitFirst ? reversedBits(word >>> spare, 32) : word) >>> 0;
}

export function fromWire(wire: number, alignment: Alignment, extendSign: boolean): number {
  const spare = 32 - alignment.bits;
  const word = alignment.lowBitFirst ? reversedBits(wire, 32) << spare : wire;
  return (extendSign && alignment.atBitZero ? word >> spare : (word >>> spare) << lowestBit(alignment)) >>> 0;
}
