// What other Kinetis chips have where this one has nothing, or something else.
import { BUS_ERROR, type Diagnostics, Emitter, HERE, hex } from '../kernel';
import type { Part } from '../parts';
import type { Fabric } from './fabric';
import type { InstanceName } from './layouts';
import type { RevisionNumber } from './revisions';

const CAU_START = 0xe008_1000;
const MASKS = { 1: 'mask rev 1 (the parts with a Z)', 2: 'mask rev 2 (the parts without a Z)' };

interface Foreign {
  readonly start: number;
  readonly size: number;
  readonly name: string;
  /** By default the other mask revision. */
  readonly owner?: string;
  /** What does its job on this chip. */
  readonly instead?: string;
}

/** Bits of a register that only firmware for the other mask revision would set. With no mask, any write. */
type ForeignBits = [
  module: InstanceName,
  register: RegExp,
  mask: number | null,
  name: string,
  instead?: string,
];

function slot(start: number, name: string, owner: string): Foreign {
  return { start, size: 0x1000, name, owner };
}

function place(start: number, size: number, name: string, instead?: string): Foreign {
  return { start, size, name, instead };
}

/** By the revision that lacks them. */
const FOREIGN_PLACES: Record<RevisionNumber, readonly Foreign[]> = {
  1: [
    place(0x4002_f080, 0x88, "the SAI's receiver and clock divider"),
    place(0x4003_6198, 8, 'PDB0_PO1DLY or PDB0_PO2DLY'),
    place(0x4006_1005, 1, 'EWM_CLKPRESCALER'),
    place(0x4006_400c, 1, 'MCG_C7', 'SIM_SOPT2[MCGCLKSEL]'),
    place(0x4006_400d, 3, 'MCG_C8, C9 or C10'),
    place(0x4006_a021, 0x11, "UART0's LON registers"),
    place(0x4007_c009, 2, 'LLWU_FILT2 or LLWU_RST', 'LLWU_CS'),
    place(0x4007_f000, 0x1000, 'the RCM', 'MC_SRSH and MC_SRSL'),
    place(0xe008_0030, 4, 'MCM_PID'),
  ],
  2: [
    place(0x4002_4024, 12, 'CAN0_IMASK2 or CAN0_IFLAG2'),
    place(0x400a_4024, 12, 'CAN1_IMASK2 or CAN1_IFLAG2'),
    place(0x4002_f018, 0x44, 'the SSI', 'the SAI'),
    place(0x4004_5124, 0x3c, 'TSI0_THRESHLD1 to 15', 'TSI0_THRESHOLD'),
    place(0x4004_8014, 4, 'SIM_SOPT6', 'RCM_RPFC and RCM_RPFW'),
  ],
};

const FOREIGN_BITS: Record<RevisionNumber, readonly ForeignBits[]> = {
  1: [
    ['MC', /^SRSH/, null, 'SMC_PMPROT', 'MC_PMPROT, at offset 2'],
    ['MC', /^SRSL/, null, 'SMC_PMCTRL', 'MC_PMCTRL, at offset 3'],
    ['MCG', /^C2/, 0x80, 'MCG_C2[LOCRE0]'],
    ['MCG', /^ATC$/, 0x1e, 'MCG_SC[FCRDIV] or [FLTPRSRV]'],
    ['PIT', /^TCTRL/, 0x04, 'PIT_TCTRLn[CHN]'],
    ['RTC', /^IER/, 0x10, 'RTC_IER[TSIE]'],
    ['EWM', /^CTRL/, 0x08, 'EWM_CTRL[INTEN]'],
    ['SIM', /^SOPT2/, 0xf0, 'SIM_SOPT2[CLKOUTSEL] or [RTCCLKOUTSEL]'],
  ],
  2: [
    ['SMC', /^VLLSCTRL/, 0x20, 'MC_PMPROT', 'SMC_PMPROT, at offset 0'],
    ['SMC', /^PMSTAT/, null, 'MC_PMCTRL', 'SMC_PMCTRL, at offset 1'],
    ['SIM', /^SOPT2/, 0x01, 'SIM_SOPT2[MCGCLKSEL]', 'MCG_C7[OSCSEL]'],
    ['SIM', /^SOPT2/, 0x0300_0000, 'SIM_SOPT2[I2SSRC]', 'I2S0_MCR'],
    ['SIM', /^CLKDIV2/, 0xfff0_ff00, 'SIM_CLKDIV2[I2SDIV] or [I2SFRAC]', 'I2S0_MDR'],
    ['CMP0', /^MUXCR/, 0x80, 'CMP0_MUXCR[PEN]'],
    ['CMP1', /^MUXCR/, 0x80, 'CMP1_MUXCR[PEN]'],
    ['CMP2', /^MUXCR/, 0x80, 'CMP2_MUXCR[PEN]'],
  ],
};

const OTHER_FAMILIES: readonly Foreign[] = [
  { start: 0x4004_7004, size: 4, name: 'SIM_SOPT1CFG', owner: 'the rev 2 parts with USB' },
  slot(0x4003_4000, 'the high-speed USB controller', 'the 120 MHz K20, K60 and K70'),
  slot(0x4003_5000, 'the USB charger detector (USBDCD)', 'the K20, K40 and K60'),
  slot(0x4007_2000, 'the USB controller (USB0)', 'the K20, K40 and K60'),
  slot(0x400a_0000, 'the random number generator (RNG)', 'the K60'),
  slot(0x400b_9000, 'FTM3', 'the 120 MHz parts'),
  slot(0x400b_e000, 'the segment LCD controller', 'the K30 and K40'),
  slot(0x400c_0000, 'the Ethernet controller (ENET)', 'the K60'),
  slot(CAU_START, 'the cryptographic unit (CAU)', 'the K60'),
];

export class ForeignRegisters {
  /** The firmware has used this register or field of the other mask revision. */
  readonly otherRevisionUsed = new Emitter<[name: string]>();
  readonly header: string;
  private readonly revision: RevisionNumber;

  constructor(
    private readonly diagnostics: Diagnostics,
    part: Part,
  ) {
    this.header = part.header;
    this.revision = part.revision;
  }

  /** Returns false if no other chip is known to have something at the address. */
  report(address: number, write: boolean): boolean {
    const holds = ({ start, size }: Foreign): boolean => address >= start && address < start + size;
    const foreign = FOREIGN_PLACES[this.revision].find(holds) ?? OTHER_FAMILIES.find(holds);
    if (foreign) this.explain(`A ${write ? 'write to' : 'read of'} ${hex(address)}`, foreign);
    return foreign !== undefined;
  }

  explain(access: string, { name, owner, instead }: Omit<Foreign, 'start' | 'size'>): void {
    const build = `the firmware with the ${this.header} header${instead ? `, and use ${instead}` : ''}.`;
    this.diagnostics.report(
      'wrong-silicon',
      `${access}${HERE} is meant for ${name} of ${owner ?? MASKS[this.revision === 1 ? 2 : 1]}, which this chip lacks. ` +
        (owner ? `Build ${build}` : `Choose such a part, or build ${build}`),
    );
    if (!owner) this.otherRevisionUsed.emit(name);
  }
}

/** The places that no bridge sees as empty. */
export function wireForeignRegisters({ bus, banks, foreign, part }: Fabric): void {
  bus.map(CAU_START, 0x1000, {
    peek: () => BUS_ERROR,
    read: (address) => (foreign.report(address, false), BUS_ERROR),
    write: (address) => !foreign.report(address, true),
  });
  for (const [module, register, mask, name, instead] of FOREIGN_BITS[part.revision]) {
    for (const cell of banks.get(module)?.cells.filter((other) => register.test(other.name)) ?? []) {
      cell.afterWrite.push(({ written }) => {
        if (mask === null || written & mask)
          foreign.explain(`A write to ${module}_${cell.name}`, { name, instead });
      });
    }
  }
}
