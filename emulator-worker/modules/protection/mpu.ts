// Chapter 18, the memory protection unit.
import { BusMaster, type Context, Emitter, hex } from '../../kernel';
import { MPU_LAYOUT } from '../layouts/mpu.generated';
import {
  type AccessView,
  describeAccess,
  restrictToSupervisorWords,
  SRAM_END,
  SRAM_START,
  SRAM_U_START,
} from './access';

export const EXECUTE = 1;
export const WRITE = 2;
export const READ = 4;

const REGIONS = 12;
const FLEXBUS_START = 0x6000_0000;
const FLEXBUS_END = 0xe000_0000;
/** By MnSM. Its last value means "as in user mode". */
const SUPERVISOR_RIGHTS = [READ | WRITE | EXECUTE, READ | EXECUTE, READ | WRITE];

/** Flash, the SRAM back door, SRAM_L, SRAM_U and FlexBus. Null for what the MPU does not watch. */
function slavePort(address: number, master: BusMaster): number | null {
  if (address < SRAM_START) return 0;
  if (address < SRAM_END) return master !== BusMaster.Core ? 1 : address < SRAM_U_START ? 2 : 3;
  return address >= FLEXBUS_START && address < FLEXBUS_END ? 4 : null;
}

function rightsOf(word2: number, master: BusMaster, privileged: boolean): number {
  if (master >= 4) return ((word2 >>> (16 + 2 * master)) & 3) << 1;
  const control = word2 >>> (6 * master);
  const mode = (control >>> 3) & 3;
  return privileged && mode !== 3 ? SUPERVISOR_RIGHTS[mode] : control & 7;
}

export class Mpu {
  /** The rules may have changed. */
  readonly changed = new Emitter();
  private readonly registers;

  constructor(
    private readonly context: Context,
    private readonly access: AccessView,
  ) {
    const bank = context.bank(MPU_LAYOUT);
    const { CESR, RGDn_WORD0, RGDn_WORD1, RGDn_WORD2, RGDn_WORD3, RGDAACn } = (this.registers =
      bank.registers);
    const announce = (): void => this.changed.emit();
    bank.holeFaults = () => true;
    restrictToSupervisorWords(context, bank, access, (offset) =>
      bank.cellAt(offset)?.layout.writable === 0 ? 'it is read-only' : null,
    );
    CESR.writeOneToClear('SPERR').onWrite(announce);
    for (let region = 0; region < REGIONS; region++) {
      const [start, end, rights, valid] = [RGDn_WORD0, RGDn_WORD1, RGDn_WORD2, RGDn_WORD3].map(
        (words) => words[region],
      );
      const alternate = RGDAACn[region];
      if (region === 0) {
        // The debugger must always reach everything, so only it may move RGD0 or change its own rights there.
        const debuggerRights = alternate.mask('M1SM', 'M1UM');
        for (const word of [start, end, valid]) word.guard(() => this.region0Bits(0));
        for (const word of [rights, alternate]) word.guard(() => this.region0Bits(~debuggerRights));
      } else {
        end.resetsTo(0x1f);
        for (const word of [rights, valid, alternate]) word.resetsTo(0);
        for (const word of [start, end, rights]) word.onWrite(() => (valid.value = 0));
      }
      rights.onWrite(() => (alternate.value = rights.value));
      alternate.onWrite(() => (rights.value = alternate.value));
      for (const word of [start, end, rights, valid, alternate]) word.onWrite(announce);
    }
  }

  /** Judges the access that is on the bus, and records it if it is denied. */
  permits(address: number, write: boolean): boolean {
    const { CESR, RGDn_WORD2 } = this.registers;
    const { master, privileged, fetching } = this.access;
    const port = slavePort(address, master);
    if (port === null || !CESR.VLD) return true;
    const needed = write ? WRITE : fetching ? EXECUTE : READ;
    let deniers = 0;
    for (let region = 0; region < REGIONS; region++) {
      if (!this.hits(region, address)) continue;
      if (rightsOf(RGDn_WORD2[region].value, master, privileged) & needed) return true;
      deniers |= 0x8000 >> region;
    }
    this.record(port, address, write, deniers);
    return false;
  }

  /** True if the master has each of these rights, in both modes, on every address from `start` up to `end`. */
  grants(master: BusMaster, rights: number, start: number, end: number): boolean {
    if (!this.registers.CESR.VLD) return true;
    return [READ, WRITE, EXECUTE].every(
      (right) =>
        !(rights & right) ||
        (this.reach(master, true, right, start) >= end && this.reach(master, false, right, start) >= end),
    );
  }

  /** The first address from `start` on that lacks the right. */
  private reach(master: BusMaster, privileged: boolean, right: number, start: number): number {
    const { RGDn_WORD1, RGDn_WORD2 } = this.registers;
    for (let region = 0; region < REGIONS; region++) {
      if (this.hits(region, start) && rightsOf(RGDn_WORD2[region].value, master, privileged) & right)
        return this.reach(master, privileged, right, RGDn_WORD1[region].value + 1);
    }
    return start;
  }

  private hits(region: number, address: number): boolean {
    const { RGDn_WORD0, RGDn_WORD1, RGDn_WORD3 } = this.registers;
    return (
      RGDn_WORD3[region].value !== 0 &&
      address >= RGDn_WORD0[region].value &&
      address <= RGDn_WORD1[region].value
    );
  }

  private region0Bits(openToCore: number): number {
    const { master } = this.access;
    return master === BusMaster.Debugger ? ~0 : master === BusMaster.Core ? openToCore : 0;
  }

  private record(port: number, address: number, write: boolean, deniers: number): void {
    const { CESR, EARn, EDRn, RGDn_WORD2 } = this.registers;
    const { master, privileged, fetching } = this.access;
    const detail = EDRn[port];
    CESR.SPERR |= 0x10 >> port;
    EARn[port].value = address;
    detail.EACD = deniers;
    detail.EMN = master;
    detail.EATTR = (privileged ? 2 : 0) | (fetching ? 0 : 1);
    detail.ERW = write ? 1 : 0;
    const regions = RGDn_WORD2.flatMap((_, region) => (deniers & (0x8000 >> region) ? `RGD${region}` : []));
    const reason =
      regions.length > 0
        ? `master ${master} lacks that right in ${regions.join(' and ')}`
        : 'no valid region holds that address';
    this.context.report(
      'fault',
      `The MPU denied ${describeAccess(this.access, write)} at ${hex(address)}: ${reason}. ` +
        'Grant it in MPU_RGDAACn, or clear MPU_CESR[VLD].',
    );
  }
}
