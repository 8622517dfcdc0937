// Section 3.7.1, what each ADC channel is connected to.
import type { Net } from '../kernel';
import { type AdcChannel, type AdcInputWiring, CHANNEL_PGA } from '../modules/adc/inputs';
import type { Pins } from './pins';

const CHANNEL_COUNT = 32;
const DIFFERENTIAL_PAIRS = 4;
/** The minus pins of pairs 0 and 1 are single-ended channels too. */
const MINUS_PIN_CHANNELS: Partial<Record<number, string>> = { 19: 'DM0', 20: 'DM1' };

export interface InternalSources {
  readonly temperatureSensor: Net;
  readonly bandgap: Net;
}

export function adcInputs(pins: Pins, adc: number, sources: InternalSources): AdcInputWiring {
  const internal: Partial<Record<number, Net>> = { 26: sources.temperatureSensor, 27: sources.bandgap };
  const pairPin = (pair: number, side: 'DP' | 'DM'): Net =>
    pins.netOrUnbonded(pair === CHANNEL_PGA ? `PGA${adc}_${side}` : `ADC${adc}_${side}${pair}`);

  const single = (channel: number, mux: 'a' | 'b'): AdcChannel | null => {
    if (channel < DIFFERENTIAL_PAIRS) return onPins(pairPin(channel, 'DP'));
    const name = `ADC${adc}_${MINUS_PIN_CHANNELS[channel] ?? `SE${channel}`}`;
    const net = pins.find(name) ?? pins.find(name + mux);
    return net ? onPins(net) : null;
  };
  const table = (external: (channel: number) => AdcChannel | null): (AdcChannel | null)[] =>
    Array.from({ length: CHANNEL_COUNT }, (_, channel) => {
      const plus = internal[channel];
      return plus ? { plus, minus: null, pins: [] } : external(channel);
    });

  return {
    singleA: table((channel) => single(channel, 'a')),
    singleB: table((channel) => single(channel, 'b')),
    differential: table((pair) =>
      pair < DIFFERENTIAL_PAIRS ? onPins(pairPin(pair, 'DP'), pairPin(pair, 'DM')) : null,
    ),
    reference: { high: pins.net('VREFH'), low: pins.net('VREFL') },
    alternateReference: { high: pins.netOrUnbonded('VREF_OUT'), low: pins.net('VSSA') },
  };
}

function onPins(plus: Net, minus: Net | null = null): AdcChannel {
  return { plus, minus, pins: minus ? [plus.name, minus.name] : [plus.name] };
}
