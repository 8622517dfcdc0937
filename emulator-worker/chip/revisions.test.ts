import { describe, expect, it } from 'vitest';
import { BUS_ERROR } from '../kernel';
import { PARTS } from '../parts';
import { LAYOUTS } from './layouts';
import { REV_2_PART, rev2Chip } from './testing/rev2-chip';
import { TestChip } from './testing/test-chip';

/** Where the layout's value is a placeholder or a slip, or the register shows pins or flash. */
const DIFFERING = [
  /^SIM_(SOPT1|SDID|FCFG\d|UID.*|CLKDIV1)$/,
  /^MCG_C[34]$/,
  /^VREF_TRM$/,
  /^PORTA_PCR[0-4]$/,
  /^PTA_PDIR$/,
  /^DMA_DCHPRI/,
  /^UART[01]_PFIFO$/,
  /^FB_CSCR[1-5]$/,
  /^MPU_RGD/,
  /^FTFL_/,
  /^AIPS\d_PACR[E-P]$/,
  /^SDHC_(BLKATTR|PRSSTAT)$/,
];

describe.each([PARTS[0], REV_2_PART])('$name', (part) => {
  const chip = new TestChip({ part, watchdog: true });
  const { banks, bus, revision } = chip.chip.fabric;

  it("has each of its modules, with its revision's layout", () => {
    expect([...banks.keys()].sort()).toEqual(Object.keys(part.instances).sort());
    for (const [name, bank] of banks) expect(bank.layout).toBe(revision.changes[name] ?? LAYOUTS[name]);
  });

  it("resets every register to its layout's value", () => {
    const wrong = [...banks].flatMap(([module, { cells }]) =>
      cells
        .filter(
          ({ name, layout }) =>
            !layout.alternate && !DIFFERING.some((known) => known.test(`${module}_${name}`)),
        )
        .filter(
          ({ offset, size, layout }) =>
            bus.peek(part.instances[module].base + offset, size) !==
            (layout.reset & ~(layout.writeOnly ?? 0)) >>> 0,
        )
        .map(
          (cell) => `${module}_${cell.name} ${cell.peek().toString(16)} ${cell.layout.reset.toString(16)}`,
        ),
    );
    expect(wrong).toEqual([]);
  });

  it('identifies itself', () => {
    expect([bus.read(0xe000_ed00, 4), chip.read('SIM_SDID'), chip.read('SIM_SOPT1')]).toEqual(
      part.revision === 1 ? [0x410f_c240, 0x710a, 0x9000] : [0x410f_c241, 0xc10a, 0x8000_903f],
    );
  });
});

describe("the other revision's registers", () => {
  it.each([
    [1, 0x4007_e000, 1, 0x2a, 'SMC_PMPROT of mask rev 2'],
    [1, 0x4006_400c, 1, 0, 'MCG_C7 of mask rev 2'],
    [1, 0x4006_4008, 1, 2, 'MCG_SC[FCRDIV]'],
    [2, 0x4007_e003, 1, 0, 'MC_PMCTRL of mask rev 1'],
    [2, 0x4007_e002, 1, 0x37, 'MC_PMPROT of mask rev 1'],
    [2, 0x4004_8014, 4, 0, 'SIM_SOPT6 of mask rev 1'],
    [2, 0x4004_8004, 4, 1, 'MCGCLKSEL'],
  ])('are named on rev %i at %i', (revision, address, size, value, words) => {
    const chip = revision === 1 ? new TestChip() : rev2Chip();
    chip.chip.fabric.bus.write(address, size, value);
    expect(chip.diagnostics).toMatchObject([
      { code: 'wrong-silicon', message: expect.stringContaining(words) },
    ]);
  });

  it('include the RCM, which faults on rev 1', () => {
    expect([new TestChip(), rev2Chip()].map(({ chip }) => chip.fabric.bus.read(0x4007_f000, 1))).toEqual([
      BUS_ERROR,
      0x82,
    ]);
  });
});

describe.each([PARTS[0], REV_2_PART])("a sibling's module, on the $name", (part) => {
  it.each([
    [0x4007_2094, 'USB controller'],
    [0x4003_5000, 'USB charger detector'],
    [0x400b_e000, 'segment LCD'],
    [0x400c_0024, 'Ethernet'],
    [0x400a_0000, 'random number generator'],
    [0xe008_1000, 'cryptographic unit'],
  ])('at %i faults, and is named: %s', (address, name) => {
    const chip = new TestChip({ part });
    expect(chip.chip.fabric.bus.read(address, 4)).toBe(BUS_ERROR);
    expect(chip.diagnostics).toMatchObject([
      { code: 'wrong-silicon', message: expect.stringContaining(name) },
    ]);
  });
});

it.each([
  ['MK10DN512', 512, 0, 128],
  ['MK10DX256', 256, 256, 64],
  ['MK10DX128', 128, 128, 32],
])('the %s has %i KB of flash, %i of FlexNVM and %i of SRAM', (name, flash, flexNvm, sram) => {
  const { bus } = new TestChip({ part: PARTS.find((part) => part.name === name) }).chip.fabric;
  const ends = [flash * 1024, 0x2000_0000 + sram * 512, ...(flexNvm ? [0x1000_0000 + flexNvm * 1024] : [])];
  for (const end of ends)
    expect([bus.peek(end - 4, 4) === BUS_ERROR, bus.peek(end, 4)]).toEqual([false, BUS_ERROR]);
  expect([bus.read(0xe000_ed00, 4), bus.read(0x4007_f000, 1)]).toEqual([0x410f_c241, 0x82]);
});

it('gives the sources of rev 2 their interrupts', () => {
  const { I2S0_Tx, I2S0_Rx, RTC_Seconds } = REV_2_PART.interrupts;
  expect([I2S0_Tx, I2S0_Rx, RTC_Seconds]).toEqual([35, 36, 67]);
});

it('moves pin functions', () => {
  const pinsOf = ({ chip: { fabric } }) => [
    fabric.pins.net('CMP0_IN4').name,
    fabric.pins.signal('I2S0_TX_BCLK').routes.map(({ net }) => net.name),
  ];
  expect(pinsOf(new TestChip())).toEqual(['PTC10', ['PTA14', 'PTB18', 'PTE12']]);
  expect(pinsOf(rev2Chip())).toEqual(['DAC1_OUT', ['PTA5', 'PTB18', 'PTC3', 'PTE12']]);
});
