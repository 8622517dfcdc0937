// Chapter 21, the eDMA's transfer control descriptors.
import type { Registers } from '../../kernel';
import type { DMA_LAYOUT } from '../layouts/dma.generated';

export type DmaRegisters = Registers<typeof DMA_LAYOUT>;

export const CHANNELS = 16;
export const DESCRIPTOR_BYTES = 32;

/** Cycles by BWC. */
const STALLS = [0, 0, 4, 8];

/** Each flag of DMA_ES, and what it tells the programmer. */
export const ERRORS = {
  SAE: 'SADDR is not a multiple of SSIZE, or SSIZE is reserved',
  SOE: 'SOFF is not a multiple of SSIZE',
  DAE: 'DADDR is not a multiple of DSIZE, or DSIZE is reserved',
  DOE: 'DOFF is not a multiple of DSIZE',
  NCE: 'NBYTES is not a multiple of both sizes, CITER is zero, or ELINK differs between CITER and BITER',
  SGE: 'DLASTSGA is not a multiple of 32',
  CPE: 'two channels have the same priority',
  SBE: 'a read ended in a bus error',
  DBE: 'a write ended in a bus error',
  ECX: 'the transfer was cancelled',
} as const;

export type DmaError = keyof typeof ERRORS;

/** The source or the destination of a minor loop. */
export interface Side {
  address: number;
  readonly size: number;
  readonly offset: number;
  readonly minorOffset: number;
  /** The address bits that may change. */
  readonly modulo: number;
}

/** The engine's working copy of a descriptor. */
export interface MinorLoop {
  readonly channel: number;
  /** A peripheral asked for it. */
  readonly requested: boolean;
  readonly source: Side;
  readonly destination: Side;
  readonly bytes: number;
  readonly stall: number;
  /** Bytes that one sequence reads, and then writes. */
  readonly sequence: number;
  readonly data: number[];
  /** Bytes left at the start of this sequence. */
  remaining: number;
  writing: boolean;
  /** Bytes that this sequence has read, or has written. */
  position: number;
}

export function moveAddress(side: Side, offset: number): void {
  side.address = ((side.address & ~side.modulo) | ((side.address + offset) & side.modulo)) >>> 0;
}

function side(address: number, size: number, offset: number, minorOffset: number, modulo: number): Side {
  return {
    address,
    size,
    offset: (offset << 16) >> 16,
    minorOffset,
    modulo: modulo === 0 ? ~0 : ~(~0 << modulo),
  };
}

/** A reserved size counts against the address alone. */
function misaligned(value: number, { size }: Side): boolean {
  return size !== 0 && (value & (size - 1)) !== 0;
}

export function configurationErrors({ source, destination, bytes }: MinorLoop, count: number): DmaError[] {
  const errors: DmaError[] = [];
  if (source.size === 0 || misaligned(source.address, source)) errors.push('SAE');
  if (misaligned(source.offset, source)) errors.push('SOE');
  if (destination.size === 0 || misaligned(destination.address, destination)) errors.push('DAE');
  if (misaligned(destination.offset, destination)) errors.push('DOE');
  if (misaligned(bytes, source) || misaligned(bytes, destination) || count === 0) errors.push('NCE');
  return errors;
}

/** One channel's registers. */
export class Descriptor {
  readonly SADDR;
  readonly SOFF;
  readonly ATTR;
  readonly NBYTES;
  readonly SLAST;
  readonly DADDR;
  readonly DOFF;
  readonly CITER;
  readonly DLASTSGA;
  readonly CSR;
  readonly BITER;
  readonly DCHPRI;

  constructor(
    private readonly registers: DmaRegisters,
    readonly channel: number,
    private readonly sizes: readonly number[],
  ) {
    this.SADDR = registers.TCDn_SADDR[channel];
    this.SOFF = registers.TCDn_SOFF[channel];
    this.ATTR = registers.TCDn_ATTR[channel];
    this.NBYTES = registers.TCDn_NBYTES_MLNO[channel];
    this.SLAST = registers.TCDn_SLAST[channel];
    this.DADDR = registers.TCDn_DADDR[channel];
    this.DOFF = registers.TCDn_DOFF[channel];
    this.CITER = registers.TCDn_CITER_ELINKNO[channel];
    this.DLASTSGA = registers.TCDn_DLASTSGA[channel];
    this.CSR = registers.TCDn_CSR[channel];
    this.BITER = registers.TCDn_BITER_ELINKNO[channel];
    this.DCHPRI = registers.DCHPRIn[channel];
  }

  /** The bits of NBYTES that count bytes. Above them lie SMLOE, DMLOE and MLOFF. */
  get byteCountMask(): number {
    if (!this.registers.CR.EMLM) return ~0;
    return this.NBYTES.value >>> 30 ? 0x3ff : 0x3fff_ffff;
  }

  /** Minor loops left. With ELINK, the bits above the count hold LINKCH. */
  get count(): number {
    return this.CITER.value & (this.CITER.ELINK ? 0x1ff : 0x7fff);
  }

  get beginningCount(): number {
    return this.BITER.value & (this.BITER.ELINK ? 0x1ff : 0x7fff);
  }

  get minorLink(): number | null {
    return this.CITER.ELINK ? (this.CITER.value >>> 9) % CHANNELS : null;
  }

  beginMinorLoop(requested: boolean): MinorLoop {
    const { SADDR, SOFF, ATTR, NBYTES, DADDR, DOFF, CSR, channel } = this;
    const enables = this.registers.CR.EMLM ? NBYTES.value >>> 30 : 0;
    const minorOffset = (NBYTES.value << 2) >> 12;
    const source = side(
      SADDR.value,
      this.sizes[ATTR.SSIZE],
      SOFF.value,
      enables & 2 ? minorOffset : 0,
      ATTR.SMOD,
    );
    const destination = side(
      DADDR.value,
      this.sizes[ATTR.DSIZE],
      DOFF.value,
      enables & 1 ? minorOffset : 0,
      ATTR.DMOD,
    );
    const bytes = (NBYTES.value & this.byteCountMask) >>> 0 || 2 ** 32;
    return {
      channel,
      requested,
      source,
      destination,
      bytes,
      stall: STALLS[CSR.BWC],
      sequence: Math.max(source.size, destination.size),
      data: [0, 0, 0, 0, 0, 0, 0, 0],
      remaining: bytes,
      writing: false,
      position: 0,
    };
  }

  storeAddresses({ source, destination }: MinorLoop): void {
    this.SADDR.value = source.address;
    this.DADDR.value = destination.address;
  }

  /** Takes the eight words of a descriptor in memory. */
  load(words: readonly number[]): void {
    [this.SADDR.value, , this.NBYTES.value, this.SLAST.value, this.DADDR.value, , this.DLASTSGA.value] =
      words;
    [this.SOFF.value, this.ATTR.value] = [words[1] & 0xffff, words[1] >>> 16];
    [this.DOFF.value, this.CITER.value] = [words[5] & 0xffff, words[5] >>> 16];
    [this.CSR.value, this.BITER.value] = [words[7] & this.CSR.cell.writable & 0xffff, words[7] >>> 16];
  }
}
