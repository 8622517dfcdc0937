// Whether a polled flag can still change, and if not, what would set it going.
import type { Chip } from '../chip/chip';
import { type FieldLayout, fieldMask, hex, type RegisterBank, type RegisterCell } from '../kernel';
import { MUX_ANALOG } from '../modules/port/pad';
import type { Poll } from './polled-bits';
import { registerName } from './program';

export interface StuckWait {
  /** Such as `MCG_S[LOCK]`. */
  readonly flag: string;
  readonly cure: string;
}

interface Wait {
  readonly chip: Chip;
  readonly module: string;
  readonly register: string;
  /** The polled bits, in their places in the register. */
  readonly mask: number;
  polls(...fields: string[]): boolean;
  /** A field of the same module, or 0 if it has none of that name. */
  get(register: string, field: string): number;
}

/** Returns the cure, or null if the wait is for something outside the module. */
type Rule = (wait: Wait) => string | null;

const MAX_NAMED_FIELDS = 3;
const GENERAL_CURE = 'Check that the module is enabled, and that what the loop waits for was started.';
const [SYST_CSR, SYST_RVR, SYST_CVR, DWT_CYCCNT] = [0xe000_e010, 0xe000_e014, 0xe000_e018, 0xe000_1004];

export function takesDmaRequests({ banks }: Chip['fabric']): boolean {
  return banks.get('DMA')?.cells.some(({ name, value }) => name === 'ERQ' && value !== 0) ?? false;
}

function mcg({ polls, get }: Wait): string {
  if (polls('OSCINIT') && !get('C2', 'EREFS'))
    return 'MCG_C2[EREFS] is clear, which asks for a ready-made clock, and only a crystal sets this flag. Set EREFS for a crystal, or drop the wait.';
  if (polls('OSCINIT'))
    return 'Check that there is a crystal, that MCG_C2[EREFS] and [RANGE] suit it, and that something uses it.';
  if (polls('LOCK', 'PLLST'))
    return 'Set MCG_C6[PLLS], and give the PLL an external reference of 2 to 4 MHz with MCG_C5[PRDIV].';
  return 'Check MCG_C1[CLKS] and [IREFS] against what the loop expects, and that the chosen clock runs.';
}

function uart({ module, register, polls, get }: Wait): string | null {
  if (get('BDL', 'SBR') + get('BDH', 'SBR') === 0) return `Set a baud rate in ${module}_BDH and BDL.`;
  const sends = register === 'TCFIFO' || polls('TDRE', 'TC', 'TXEMPT');
  if (!sends) return get('C2', 'RE') ? null : `Set ${module}_C2[RE].`;
  if (!get('C2', 'TE')) return `Set ${module}_C2[TE].`;
  return get('MODEM', 'TXCTSE') || polls('RDRF') ? null : GENERAL_CURE;
}

function ftm({ module, register, get }: Wait): string | null {
  if (register === 'FMS' || get('QDCTRL', 'QUADEN') || get('SC', 'CLKS') === 3) return null;
  if (get('SC', 'CLKS') === 0) return `Start the counter with ${module}_SC[CLKS].`;
  return register === 'SC' ? GENERAL_CURE : null;
}

function lptmr({ chip, register, get }: Wait): string | null {
  if (register === 'CNR' && chip.fabric.part.revision === 2)
    return 'On this mask, write any value to LPTMR0_CNR before each read, to latch the count.';
  if (get('CSR', 'TEN') && get('CSR', 'TMS')) return null;
  return 'Set LPTMR0_CSR[TEN], and pick a running clock in LPTMR0_PSR[PCS].';
}

function gpio({ chip, module, register, mask }: Wait): string | null {
  const pads = [...chip.pads.values()].filter(
    ({ net, index }) => net.name.startsWith(module) && (mask >>> index) & 1,
  );
  if (register !== 'PDIR' || pads.length === 0 || pads.some(({ pcr }) => pcr.MUX !== MUX_ANALOG)) return null;
  return `The pin is not digital: set PORT${module[2]}_PCR${pads[0].index}[MUX] to 1.`;
}

/** By module. The others, such as PORT and CMP, follow the outside world, and are never stuck. */
const RULES: Partial<Record<string, Rule>> = {
  MCG: mcg,
  UART: uart,
  FTM: ftm,
  PT: gpio,
  PIT: () => "Clear PIT_MCR[MDIS], and set the timer's PIT_TCTRLn[TEN].",
  LPTMR: lptmr,
  ADC: ({ module, get }) =>
    get('SC2', 'ADTRG') || get('SC2', 'ACFE')
      ? null
      : `Start a conversion by writing a channel to ${module}_SC1A[ADCH], with a running clock in ${module}_CFG1[ADICLK].`,
  SPI: ({ module, get }) => {
    if (get('MCR', 'MDIS') || get('MCR', 'HALT')) return `Clear ${module}_MCR[MDIS] and [HALT].`;
    return get('MCR', 'MSTR') ? `Clear ${module}_SR[EOQF], and write a frame to ${module}_PUSHR.` : null;
  },
  I2C: ({ module, get }) => (get('C1', 'IICEN') ? null : `Set ${module}_C1[IICEN].`),
  DMA: ({ chip }) =>
    takesDmaRequests(chip.fabric)
      ? null
      : "Set the channel's DMA_TCDn_CSR[START] or its bit in DMA_ERQ, and check DMA_ES.",
  RTC: ({ get }) =>
    get('SR', 'TCE') && get('CR', 'OSCE') ? null : 'Set RTC_CR[OSCE], write RTC_TSR, and set RTC_SR[TCE].',
  PDB: ({ get }) =>
    get('SC', 'PDBEN') && get('SC', 'TRGSEL') !== 15 ? null : 'Set PDB0_SC[PDBEN], then [SWTRIG].',
  CAN: ({ module, register }) =>
    register === 'MCR'
      ? `Check ${module}_MCR[MDIS], [FRZ] and [HALT], and the clock that ${module}_CTRL1[CLKSRC] picks.`
      : null,
  FTFL: () => 'Check FTFL_FSTAT for errors, and that the command was launched by writing 1 to CCIF.',
  MC: () => 'This mask has no SMC_PMSTAT: poll PMC_REGSC[VLPRS] or [REGONS].',
  PMC: ({ register }) =>
    register === 'REGSC' ? 'Allow the mode in MC_PMPROT, then ask for it in MC_PMCTRL.' : null,
};

function fieldValue({ cells }: RegisterBank, register: string, field: string): number {
  const cell = cells.find(({ name }) => name === register);
  const layout: FieldLayout | undefined = cell?.layout.fields[field];
  return cell && layout ? (cell.value & fieldMask(layout)) >>> layout[0] : 0;
}

function underWay({ kernel }: Chip, bank: RegisterBank, cell: RegisterCell): boolean {
  if (cell.compute && cell.stableUntil && cell.stableUntil() !== Infinity) return true;
  return kernel.scheduler
    .save()
    .queue.some(({ name, time }) => name.startsWith(`${bank.name} `) && time !== Infinity);
}

function judgeCoreWait({ fabric: { bus } }: Chip, address: number): StuckWait | null {
  if (address === DWT_CYCCNT)
    return { flag: 'DWT_CYCCNT', cure: 'Set DEMCR[TRCENA] and DWT_CTRL[CYCCNTENA].' };
  if (address !== SYST_CSR && address !== SYST_CVR) return null;
  if (bus.peek(SYST_CSR, 4) & 1 && bus.peek(SYST_RVR, 4) !== 0) return null;
  return {
    flag: address === SYST_CSR ? 'SYST_CSR' : 'SYST_CVR',
    cure: 'Write SYST_RVR, and set SYST_CSR[ENABLE].',
  };
}

/** Null if the wait can end. */
export function judgeWait(chip: Chip, poll: Poll): StuckWait | null {
  const found = chip.fabric.bridge.locate(poll.address);
  if (!found) return judgeCoreWait(chip, poll.address);
  const { bank, cell } = found;
  if (!cell) return { flag: hex(poll.address), cure: 'This part has no register there.' };
  const mask = poll.mask << (8 * (poll.address & (cell.size - 1)));
  const fields = Object.keys(cell.layout.fields).filter((name) => fieldMask(cell.layout.fields[name]) & mask);
  const cure = RULES[bank.name.replace(/\d$|(?<=^PT).$/, '')]?.({
    ...{ chip, mask, module: bank.name, register: cell.name },
    polls: (...names) => names.some((name) => fields.includes(name)),
    get: (register, field) => fieldValue(bank, register, field),
  });
  // Other pins of a port may be busy, which does not help a pin that is not digital.
  if (!cure || (!bank.name.startsWith('PT') && underWay(chip, bank, cell))) return null;
  const named = fields.length > 0 && fields.length <= MAX_NAMED_FIELDS;
  return { flag: `${registerName(chip, poll.address)}${named ? `[${fields.join(', ')}]` : ''}`, cure };
}
