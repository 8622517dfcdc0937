// Chapter 27, FMC: access protection for each master, and what its cache can serve while the flash is busy.
import { BUS_ERROR, type BusTarget, type Context, type Registers } from '../kernel';
import { FMC_LAYOUT } from './layouts/fmc.generated';

const READ = 1;
const WRITE = 2;
const CODE_BUS = 0;
const LINE_BYTES = 8;
/** The lines around a launching store that count as cached: those just run, and those that the core and the FMC fetch ahead. */
const CACHED_LINES = { before: 4, after: 3 };

/** A read by the core: the fetch of an instruction, a load from that instruction's literal pool, or any other. */
export interface CoreRead {
  readonly kind: 'instruction' | 'literal' | 'data';
  readonly pc: number;
}

export interface FmcWiring {
  /** The crossbar's number for whoever makes the present access. */
  master(): number;
  privileged(): boolean;
  /** Null if the present access is another master's. */
  coreRead(): CoreRead | null;
  /** While on, the core's reads of program flash must come through the bus. */
  watchReads(on: boolean): void;
}

function lineOf(address: number): number {
  return Math.floor(address / LINE_BYTES);
}

export class Fmc {
  private readonly registers: Registers<typeof FMC_LAYOUT>;
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly wiring: FmcWiring,
  ) {
    const bank = context.bank(FMC_LAYOUT);
    const { PFAPR, PFB0CR } = (this.registers = bank.registers);
    this.state = context.keep(() => ({ launchLine: 0, bufferedLine: null as number | null }));
    bank.holeFaults = () => true;
    bank.screen = ({ value }) => (value === null || wiring.privileged() ? 'allow' : 'error');
    PFAPR.onWrite(() => wiring.watchReads(!this.permits(CODE_BUS, READ)));
    PFB0CR.onWrite(({ written }) => this.invalidate(PFB0CR.fieldOf(written, 'CINV_WAY')));
  }

  /** Shows the wait states that follow from this many system clocks in a flash clock. */
  setClockRatio(ratio: number): void {
    const { PFB0CR, PFB1CR } = this.registers;
    PFB0CR.B0RWSC = PFB1CR.B1RWSC = Math.ceil(ratio) - 1;
  }

  /** The instruction that is executing has made the flash busy. */
  commandLaunched(): void {
    this.state.launchLine = lineOf(this.context.programCounter);
    this.state.bufferedLine = null;
  }

  /**
   * Whether a read of a busy bank is a hit, which never reaches the FTFL. The cache is not followed between commands,
   * so only the launching code and its literals count as held.
   */
  hits(address: number, bank: 0 | 1): boolean {
    const { state } = this;
    const { PFB0CR, PFB1CR } = this.registers;
    const [instructionCache, dataCache, singleEntry] = bank
      ? [PFB1CR.B1ICE, PFB1CR.B1DCE, PFB1CR.B1SEBE]
      : [PFB0CR.B0ICE, PFB0CR.B0DCE, PFB0CR.B0SEBE];
    const read = this.wiring.coreRead();
    if (!read || read.kind === 'data' || !instructionCache) return false;
    const distance = lineOf(read.kind === 'literal' ? read.pc : address) - state.launchLine;
    if (distance < -CACHED_LINES.before || distance > CACHED_LINES.after) return false;
    if (read.kind === 'instruction' || dataCache) return true;
    return singleEntry === 1 && (state.bufferedLine ??= lineOf(address)) === lineOf(address);
  }

  /** Puts PFAPR in front of a memory. */
  protect(target: BusTarget): BusTarget {
    const { master } = this.wiring;
    return {
      read: (address, size) => (this.permits(master(), READ) ? target.read(address, size) : BUS_ERROR),
      write: (address, size, value) => this.permits(master(), WRITE) && target.write(address, size, value),
      peek: (address, size) => target.peek(address, size),
    };
  }

  private permits(master: number, access: number): boolean {
    return ((this.registers.PFAPR.value >> (2 * master)) & access) !== 0;
  }

  private invalidate(ways: number): void {
    for (const way of [0, 1, 2, 3] as const) {
      if (((ways >> way) & 1) === 0) continue;
      for (const name of [`TAGVDW${way}Sn`, `DATAW${way}SnU`, `DATAW${way}SnL`] as const) {
        for (const entry of this.registers[name]) entry.value = 0;
      }
    }
  }
}
