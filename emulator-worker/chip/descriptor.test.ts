// A part that was never made, to show that a descriptor is all that the chip needs.
import { describe, expect, it } from 'vitest';
import { pinStates } from '../board/pin-states';
import { BUS_ERROR, SUPPLY_VOLTS } from '../kernel';
import { type Part, PARTS } from '../parts';
import { readPinTable } from '../parts/pin-table';
import { TestChip } from './testing/test-chip';

const PINS = `
VDD
VSS
VDDA/VREFH
VSSA/VREFL
VBAT
RESET_b
TSI0_CH1 PTA0 - - - - - JTAG_TCLK/SWD_CLK
- PTA1 - - - - - JTAG_TDI
- PTA2 - - - - - JTAG_TDO
- PTA3 - - - - - JTAG_TMS/SWD_DIO
- PTA4/LLWU_P3 - - - - - NMI_b
ADC0_SE8 PTB0 - UART0_RX
- PTB1 FTM0_CH0 - - UART0_TX
`;
const LACKING =
  /^(AIPS.|AXBS|FB|MPU|MCM|CAN.|SPI[12]|I2C1|I2S0|FTM2|ADC1|CMP2|DAC.|SDHC|UART[2-5]|(PORT|PT)[C-E])$/;
const UART0_BASE = 0x4009_0000;
const [NVIC_ISER0, NVIC_ISPR0] = [0xe000_e100, 0xe000_e200];

describe.each([PARTS[0], PARTS[3]])('a made-up part of mask rev $revision', (model) => {
  const instances = Object.entries(model.instances).filter(([name]) => !LACKING.test(name));
  const names = Object.keys(model.interrupts).filter((name) => !/^(CAN|UART[2-5]|I2S|SDHC)/.test(name));
  const part: Part = {
    ...model,
    name: 'MK10TINY',
    flashSize: 0x8000,
    sramSize: 0x2000,
    maxHz: { ...model.maxHz, core: 10e6 },
    instances: {
      ...Object.fromEntries(instances),
      UART0: { base: UART0_BASE, gate: ['SCGC1', 'UART5'], clock: 'core', fifoDepth: 4 },
    },
    interrupts: Object.fromEntries(
      ['PIT0', ...names.filter((name) => name !== 'PIT0')].map((name, irq) => [name, irq]),
    ),
    interruptCount: 64,
    dmaSlots: [null, 'always', ...Array(62).fill(null)],
    packageName: '13 SIP',
    pins: readPinTable(PINS),
  };

  it('has its own memories and modules, and no others', () => {
    const { bus, banks } = new TestChip({ part }).chip.fabric;
    const answers = (address: number) => bus.peek(address, 1) !== BUS_ERROR;
    expect([0x7fff, 0x8000, 0x2000_0fff, 0x2000_1000].map(answers)).toEqual([true, false, true, false]);
    expect([...banks.keys()].sort()).toEqual(instances.map(([name]) => name).sort());
    const lacking = Object.entries(model.instances).filter(([name]) => /^(CAN0|UART2|MCM|DAC0)$/.test(name));
    expect(lacking.map(([, { base }]) => answers(base))).toEqual([false, false, false, false]);
    expect([UART0_BASE, model.instances.UART0.base].map(answers)).toEqual([true, false]);
  });

  it('sends through a UART at its own address, behind its own gate, on its own pin', () => {
    const chip = new TestChip({ part });
    const { bus } = chip.chip.fabric;
    expect(bus.read(UART0_BASE, 1)).toBe(BUS_ERROR);
    chip.write('SIM_SCGC1', { UART5: 1 });
    // TXFIFOSIZE 1 stands for four words.
    expect(chip.field('UART0_PFIFO', 'TXFIFOSIZE')).toBe(1);
    chip.mux('PTB1', 'UART0_TX');
    chip.write('UART0_BDL', 10);
    chip.write('UART0_C2', { TE: 1 });
    const edges = chip.record('PTB1');
    chip.write('UART0_D', 0x55);
    chip.run(0.001);
    expect(edges.map(({ level }) => level).join('')).toBe('0101010101');
    expect(chip.chip.uarts).toHaveLength(2);
  });

  it('raises interrupts under its own numbers', () => {
    const chip = new TestChip({ part });
    const { bus } = chip.chip.fabric;
    chip.enableClocks('PIT');
    chip.write('PIT_MCR', 0);
    chip.write('PIT_LDVAL0', 100);
    chip.write('PIT_TCTRL0', { TEN: 1, TIE: 1 });
    chip.run(0.001);
    expect(bus.read(NVIC_ISPR0, 4)).toBe(1);
    for (const word of [1, 2]) bus.write(NVIC_ISER0 + 4 * word, 4, 0xffff_ffff);
    expect([1, 2].map((word) => bus.read(NVIC_ISER0 + 4 * word, 4))).toEqual([0xffff_ffff, 0]);
  });

  it('serves DMA from its own slots', () => {
    const movedFrom = (SOURCE: number) => {
      const chip = new TestChip({ part });
      chip.enableClocks('DMAMUX', 'DMA');
      chip.write('DMA_TCD0_SADDR', 4);
      chip.write('DMA_TCD0_DADDR', 0x2000_0100);
      for (const name of ['NBYTES_MLNO', 'CITER_ELINKNO', 'BITER_ELINKNO']) chip.write(`DMA_TCD0_${name}`, 1);
      chip.write('DMA_TCD0_CSR', { DREQ: 1 });
      chip.write('DMA_ERQ', 1);
      chip.write('DMAMUX_CHCFG0', { ENBL: 1, SOURCE });
      chip.run(0.0001);
      return chip.chip.fabric.bus.peek(0x2000_0100, 1);
    };
    // The reset vector of the test's firmware is 9.
    expect([1, 63].map(movedFrom)).toEqual([9, 0]);
  });

  it('has the pins of its package, and converts on one', () => {
    const chip = new TestChip({ part });
    expect(
      pinStates(chip.chip)
        .map(({ name }) => name)
        .slice(-3),
    ).toEqual(['PTA4', 'PTB0', 'PTB1']);
    expect(pinStates(chip.chip)).toHaveLength(13);
    expect(() => chip.net('PTC5')).toThrow('The chip has no pin named PTC5');
    chip.driver('PTB0').driveVolts(SUPPLY_VOLTS / 4);
    chip.enableClocks('ADC0');
    chip.write('ADC0_SC1A', { ADCH: 8 });
    chip.run(0.001);
    expect(chip.read('ADC0_RA')).toBe(64);
  });

  it('has its own limit on the core clock', () => {
    const chip = new TestChip({ part });
    chip.write('SIM_CLKDIV1', chip.read('SIM_CLKDIV1'));
    expect(chip.diagnostics.map(({ message }) => message).join()).toContain('above its limit of 10 MHz');
  });

  it('is refused if its descriptor cannot be built', () => {
    const build = (change: Partial<Part>) => () => new TestChip({ part: { ...part, ...change } });
    const withoutPit = Object.fromEntries(instances.filter(([name]) => name !== 'PIT'));
    expect(build({ instances: withoutPit })).toThrow('the MK10TINY needs an instance PIT');
    expect(build({ interrupts: {} })).toThrow('the MK10TINY needs an interrupt MCG');
    expect(build({ instances: { ...part.instances, USB0: { base: 0x4007_2000 } } })).toThrow(
      'Nothing builds USB0',
    );
  });
});
