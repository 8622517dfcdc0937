import { describe, expect, it } from 'vitest';
import { enterPee, waitFor } from './testing/clock-setups';
import { REV_2_PART, rev2Chip } from './testing/rev2-chip';
import { keepAwake, sleep, wakeOn } from './testing/sleep';
import { TestChip } from './testing/test-chip';

const mode = (chip) => chip.chip.fabric.power.mode;
const causes = (chip) => chip.chip.resets.log.slice(1).map(({ cause }) => cause);

/** PTD6, which is LLWU_P15, starts high. */
function stopped(
  STOPM,
  { VLLSM = 3, RAM2PO = 0, prepare = (chip) => chip.write('LLWU_PE4', { WUPE15: 2 }) } = {},
) {
  const chip = rev2Chip('LLWU');
  chip.driver('PTD6').drive(1);
  chip.mux('PTD6', 'GPIO');
  prepare(chip);
  wakeOn(chip, 'LLW');
  chip.write('SMC_PMPROT', 0x2a);
  chip.write('SMC_VLLSCTRL', { VLLSM, RAM2PO });
  chip.write('SMC_PMCTRL', { STOPM });
  sleep(chip, { deep: true });
  return chip;
}

describe('SMC', () => {
  it.each([
    [0, 3, 'STOP', 0x02],
    [2, 3, 'VLPS', 0x10],
    [3, 3, 'LLS', 0x20],
    [4, 3, 'VLLS3', 0x40],
    [4, 1, 'VLLS1', 0x40],
  ])('takes STOPM %i and VLLSM %i to %s', (STOPM, VLLSM, name, status) => {
    const chip = stopped(STOPM, { VLLSM });
    expect([mode(chip), chip.chip.fabric.bus.peek(0x4007_e003, 1)]).toEqual([name, status]);
  });

  it('refuses what PMPROT, which takes one write, does not allow', () => {
    const chip = rev2Chip();
    chip.write('SMC_PMPROT', { ALLS: 1 });
    chip.write('SMC_PMPROT', 0x2a);
    chip.write('SMC_PMCTRL', { STOPM: 4, RUNM: 2 });
    expect([chip.read('SMC_PMPROT'), chip.read('SMC_PMCTRL')]).toEqual([0x08, 0]);
  });

  it('runs VLPR at 4 MHz', () => {
    const chip = rev2Chip();
    keepAwake(chip);
    chip.write('MCG_SC', { FCRDIV: 0 });
    chip.write('MCG_C2', { IRCS: 1 });
    chip.write('MCG_C1', { CLKS: 1, IREFS: 1 });
    waitFor(chip, 'MCG_S', 'CLKST', 1);
    chip.write('SIM_CLKDIV1', { OUTDIV4: 3 });
    chip.write('SMC_PMPROT', { AVLP: 1 });
    chip.write('SMC_PMCTRL', { RUNM: 2 });
    chip.write('MCG_C2', { IRCS: 1, LP: 1 });
    expect([chip.read('SMC_PMSTAT'), chip.clocks.core.hz, chip.read('PMC_REGSC'), chip.diagnostics]).toEqual([
      4,
      4e6,
      0,
      [],
    ]);
  });

  it.each([0, 1])('wakes from VLLS2 by a reset after 74 us, with RAM2PO %i', (RAM2PO) => {
    const prepare = (chip) => {
      chip.write('LLWU_PE4', { WUPE15: 2 });
      chip.chip.fabric.bus.write(0x2000_2000, 4, 7);
    };
    const chip = stopped(4, { VLLSM: 2, RAM2PO, prepare });
    chip.driver('PTD6').drive(0);
    chip.run(73e-6);
    expect(causes(chip)).toEqual([]);
    chip.run(2e-6);
    expect(['RCM_SRS0', 'SMC_PMCTRL', 'SMC_PMPROT', 'PMC_REGSC'].map((name) => chip.read(name))).toEqual([
      1, 4, 0x2a, 0x0c,
    ]);
    expect(chip.chip.fabric.bus.read(0x2000_2000, 4)).toBe(7 * RAM2PO);
    chip.write('PMC_REGSC', { ACKISO: 1 });
    expect(chip.chip.fabric.power.isolated).toBe(false);
  });
});

it.each([0, 1])('the bandgap outlasts a low-power mode if BGEN (%i) is set', (BGEN) => {
  const chip = rev2Chip();
  const volts = () => chip.chip.fabric.wire('BANDGAP').volts;
  keepAwake(chip);
  chip.write('PMC_REGSC', { BGBE: 1, BGEN });
  chip.write('SMC_PMPROT', { AVLP: 1 });
  const seen = [0, 2, 0].map((RUNM) => (chip.write('SMC_PMCTRL', { RUNM }), volts()));
  expect(seen).toEqual([1, BGEN, 1]);
});

describe('RCM', () => {
  it.each([
    ['watchdog', 0x20, 0],
    ['software', 0, 0x04],
    ['debugger', 0, 0x08],
    ['ezport', 0, 0x10],
  ])('tells of a reset by the %s, and keeps its filter', (cause, SRS0, SRS1) => {
    const chip = rev2Chip();
    chip.write('RCM_RPFW', 9);
    chip.chip.resets.reset(cause);
    expect(['RCM_SRS0', 'RCM_SRS1', 'RCM_RPFW'].map((name) => chip.read(name))).toEqual([SRS0, SRS1, 9]);
  });

  it('filters the RESET pin', () => {
    const chip = rev2Chip();
    chip.write('RCM_RPFC', { RSTFLTSRW: 1 });
    chip.write('RCM_RPFW', 9);
    chip.driver('RESET_b').drive(0);
    chip.runTicks(chip.clocks.bus, 9);
    expect(causes(chip)).toEqual([]);
    chip.runTicks(chip.clocks.bus, 2);
    expect(causes(chip)).toEqual(['pin']);
  });
});

describe('LLWU', () => {
  it('passes a pin through a filter in five LPO cycles', () => {
    const chip = stopped(3, { prepare: (chip) => chip.write('LLWU_FILT2', { FILTSEL: 15, FILTE: 2 }) });
    chip.driver('PTD6').drive(0);
    chip.runTicks(chip.clocks.lpo, 4);
    expect(mode(chip)).toBe('LLS');
    chip.run(1.1e-3);
    expect([mode(chip), chip.read('LLWU_FILT2'), chip.read('LLWU_F2'), chip.irq('LLW')]).toEqual([
      'RUN',
      0xcf,
      0,
      true,
    ]);
    chip.modify('LLWU_FILT2', {});
    expect(chip.irq('LLW')).toBe(false);
  });

  it.each([0, 1])('heeds the RESET pin if LLRSTE (%i) is set', (LLRSTE) => {
    const chip = stopped(3, { prepare: (chip) => chip.write('LLWU_RST', { LLRSTE }) });
    chip.driver('RESET_b').drive(0);
    chip.run(1e-3);
    expect(causes(chip)).toHaveLength(LLRSTE);
  });
});

describe('MCG and SIM', () => {
  it.each([0, 1, 7])('divides the fast IRC by FCRDIV %i', (FCRDIV) => {
    const chip = rev2Chip();
    chip.write('MCG_SC', { FCRDIV });
    chip.write('MCG_C1', { IREFS: 1, IRCLKEN: 1 });
    chip.write('MCG_C2', { IRCS: 1 });
    waitFor(chip, 'MCG_S', 'IRCST', 1);
    expect(chip.clocks.mcgIr.hz).toBe(4e6 / 2 ** FCRDIV);
  });

  it('runs the FLL from the RTC by C7, and watches it by C8', () => {
    const chip = rev2Chip('RTC');
    chip.write('RTC_CR', { OSCE: 1 });
    chip.write('MCG_C7', 1);
    chip.write('MCG_C4', { DMX32: 1, DRST_DRS: 3 });
    chip.write('MCG_C1', 0);
    waitFor(chip, 'MCG_S', 'IREFST', 0);
    expect(chip.clocks.core.hz).toBe(32768 * 2929);
    chip.write('MCG_C8', { CME1: 1 });
    chip.write('RTC_CR', 0);
    chip.run(1e-3);
    expect([chip.read('MCG_C8'), chip.irq('MCG'), causes(chip)]).toEqual([0x21, true, []]);
  });

  it.each([
    [0x94, 0, ['loss-of-clock'], 0x04],
    [0x94, 0x40, ['loss-of-lock'], 0x08],
    [0x14, 0, [], 0x82],
  ])('meets a lost crystal as C2 %i and C8 %i say', (C2, C8, resets, SRS0) => {
    const chip = rev2Chip();
    enterPee(chip, { C2 });
    chip.write('MCG_C8', C8);
    chip.modify('MCG_C6', { CME: 1 });
    chip.chip.system.setCrystal(null);
    chip.run(1e-3);
    expect([causes(chip), chip.read('RCM_SRS0'), chip.irq('MCG')]).toEqual([
      resets,
      SRS0,
      resets.length === 0,
    ]);
  });

  it('leaves the register file without a clock gate', () => {
    const chip = rev2Chip();
    chip.write('SIM_SCGC5', 0);
    chip.write('RFSYS_REG0', 7);
    expect([chip.read('RFSYS_REG0'), chip.read('SIM_SCGC5')]).toEqual([7, 0x4_0182]);
  });

  it('offers the LPO as the 32 kHz clock', () => {
    const chip = rev2Chip();
    chip.write('SIM_SOPT1', { OSC32KSEL: 3 });
    expect(chip.clocks.erClk32k.hz).toBe(1000);
  });

  it('puts clocks on CLKOUT and RTC_CLKOUT', () => {
    const chip = rev2Chip('RTC');
    chip.write('RTC_CR', { OSCE: 1 });
    chip.mux('PTC3', 'CLKOUT');
    chip.mux('PTE0', 'RTC_CLKOUT');
    chip.write('SIM_SOPT2', { CLKOUTSEL: 3, RTCCLKOUTSEL: 1 });
    chip.run(5e-3);
    expect(chip.net('PTC3').measure().hz).toBeCloseTo(1000);
    expect(chip.net('PTE0').measure().hz).toBeCloseTo(32768, 1);
    chip.write('SIM_SOPT2', 0x60);
    chip.write('RTC_TSR', 0);
    chip.write('RTC_SR', { TCE: 1 });
    chip.run(3.2);
    expect(chip.net('PTE0').measure().hz).toBeCloseTo(1);
  });
});

it.each([
  [0xff, ['nmi-pin']],
  [0xfb, []],
])('FOPT %i decides whether PTA4 is an NMI', (FOPT, codes) => {
  const chip = new TestChip({ part: REV_2_PART });
  chip.chip.fabric.memories.program(0x40d, Uint8Array.of(FOPT));
  chip.chip.resets.reset('pin');
  chip.driver('PTA4').drive(0);
  expect(chip.diagnostics.map(({ code }) => code)).toEqual(codes);
});
