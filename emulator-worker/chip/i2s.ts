import { MasterClock, type MasterClockPorts } from '../modules/i2s/master-clock';
import { Ssi, type SsiPorts } from '../modules/i2s/ssi';
import { buildSai, type SaiPorts } from '../modules/sai/sai';
import type { Fabric } from './fabric';

const PIN_NAMES = ['TX_BCLK', 'TX_FS', 'TXD', 'RX_BCLK', 'RX_FS', 'RXD', 'MCLK'];

enum Source {
  Core,
  PllOrFll,
  Oscillator,
  Pin,
}

function wireSsi(fabric: Fabric): void {
  const { clocks, pins } = fabric;
  const { SOPT2, CLKDIV2 } = fabric.simRegisters;
  const source: MasterClockPorts['source'] = () => {
    if (SOPT2.I2SSRC === Source.Pin) return null;
    if (SOPT2.I2SSRC === Source.Oscillator) return { clock: clocks.oscEr, multiplier: 1, divider: 1 };
    const clock =
      SOPT2.I2SSRC === Source.Core ? clocks.core : SOPT2.PLLFLLSEL ? clocks.mcgPll : clocks.mcgFll;
    // The divider drops pulses, so it cannot make more than it gets.
    return { clock, multiplier: Math.min(CLKDIV2.I2SFRAC, CLKDIV2.I2SDIV) + 1, divider: CLKDIV2.I2SDIV + 1 };
  };
  fabric.add('I2S0', (context) => {
    const busClock = fabric.gatedClock('I2S0', clocks.bus);
    const masterClock = new MasterClock(context, { source, busClock, input: pins.signal('I2S0_CLKIN') });
    for (const register of [SOPT2, CLKDIV2]) register.onWrite(() => masterClock.update());
    return new Ssi(context, {
      masterClock,
      pins: Object.fromEntries(
        PIN_NAMES.map((name) => [name, pins.signal(`I2S0_${name}`)]),
      ) as SsiPorts['pins'],
      irq: fabric.irq('I2S0'),
      transmitDma: fabric.dmaRequest('I2S0 tx'),
      receiveDma: fabric.dmaRequest('I2S0 rx'),
    });
  });
}

function wireSai(fabric: Fabric): void {
  const { clocks, pins } = fabric;
  const section = (side: 'TX' | 'RX'): SaiPorts['receiver'] => ({
    bitClock: pins.signal(`I2S0_${side}_BCLK`),
    frameSync: pins.signal(`I2S0_${side}_FS`),
    data: [0, 1].map((channel) => pins.signal(`I2S0_${side}D${channel}`)),
    irq: fabric.irq(side === 'TX' ? 'I2S0_Tx' : 'I2S0_Rx'),
    dma: fabric.dmaRequest(`I2S0 ${side.toLowerCase()}`),
  });
  fabric.add('I2S0', (context) =>
    buildSai(context, {
      busClock: fabric.gatedClock('I2S0', clocks.bus),
      inputClocks: [clocks.core, clocks.oscEr, context.clock('unconnected input'), clocks.mcgPll],
      masterClockPin: pins.signal('I2S0_MCLK'),
      power: fabric.power,
      transmitter: section('TX'),
      receiver: section('RX'),
    }),
  );
}

export function wireI2s(fabric: Fabric): void {
  ({ 1: wireSsi, 2: wireSai })[fabric.part.revision](fabric);
}
