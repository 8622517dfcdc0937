// Chapter 32, ADC: the input multiplexer, the PGA and the references.
import type { Net } from '../../kernel';
import type { AdcRegisters } from './timing';
import { quantise } from './transfer';

export const CHANNEL_PGA = 2;
const CHANNEL_REFERENCE_HIGH = 29;
export const CHANNEL_DISABLED = 31;
const MAX_PGA_SETTING = 6;
const REFSEL_ALTERNATE = 1;
/** With no reference, any input above it reads as full scale. */
const LEAST_REFERENCE_VOLTS = 1e-6;

export interface AdcChannel {
  readonly plus: Net;
  /** Null where it is measured against the low reference. */
  readonly minus: Net | null;
  /** The names of the package pins among those. */
  readonly pins: readonly string[];
}

export interface ReferencePair {
  readonly high: Net;
  readonly low: Net;
}

export interface AdcInputWiring {
  /** Each by ADCH. A channel with nothing on it reads as the low reference. */
  readonly singleA: readonly (AdcChannel | null)[];
  readonly singleB: readonly (AdcChannel | null)[];
  readonly differential: readonly (AdcChannel | null)[];
  readonly reference: ReferencePair;
  readonly alternateReference: ReferencePair;
}

export class AdcInputs {
  constructor(
    private readonly registers: AdcRegisters,
    private readonly wiring: AdcInputWiring,
  ) {}

  /** Every net that a result can depend on. */
  get nets(): Set<Net> {
    const { singleA, singleB, differential, reference, alternateReference } = this.wiring;
    const nets = [
      ...[...singleA, ...singleB, ...differential].flatMap((channel) => [channel?.plus, channel?.minus]),
      ...[reference, alternateReference].flatMap(({ high, low }) => [high, low]),
    ];
    return new Set(nets.filter((net) => !!net));
  }

  channel(slot: number): AdcChannel | null {
    const { ADCH, DIFF } = this.registers.SC1n[slot];
    const { singleA, singleB, differential } = this.wiring;
    return (DIFF ? differential : this.registers.CFG2.MUXSEL ? singleB : singleA)[ADCH];
  }

  uses(slot: number, net: Net): boolean {
    const channel = this.channel(slot);
    const { high, low } = this.reference;
    return net === channel?.plus || net === channel?.minus || net === high || net === low;
  }

  /** Asks for word of changes from the nets that it `uses`. */
  heed(slot: number): void {
    const channel = this.channel(slot);
    const { high, low } = this.reference;
    channel?.plus.sense();
    channel?.minus?.sense();
    high.sense();
    low.sense();
  }

  /** True if the voltage can move with no word from its net, as a wave's or a generator's does. */
  varies(slot: number): boolean {
    const channel = this.channel(slot);
    return channel !== null && (moves(channel.plus) || moves(channel.minus) || moves(this.reference.high));
  }

  /** The code of a sample taken now. */
  sample(slot: number): number {
    const { registers } = this;
    const { ADCH, DIFF } = registers.SC1n[slot];
    if (ADCH === CHANNEL_REFERENCE_HIGH) return quantise(registers, DIFF, 1 - DIFF, DIFF);
    const channel = this.channel(slot);
    if (!channel) return quantise(registers, DIFF, 0, 0);
    const low = this.reference.low.volts;
    const span = Math.max(this.reference.high.volts - low, LEAST_REFERENCE_VOLTS);
    const scale = (ADCH === CHANNEL_PGA ? this.pgaGain : 1) / span;
    const minus = channel.minus ? channel.minus.volts - low : 0;
    return quantise(registers, DIFF, (channel.plus.volts - low) * scale, minus * scale);
  }

  private get reference(): ReferencePair {
    const { reference, alternateReference } = this.wiring;
    return this.registers.SC2.REFSEL === REFSEL_ALTERNATE ? alternateReference : reference;
  }

  private get pgaGain(): number {
    const { PGAEN, PGAG } = this.registers.PGA;
    return PGAEN << Math.min(PGAG, MAX_PGA_SETTING);
  }
}

function moves(net: Net | null): boolean {
  return net !== null && (net.wave !== null || net.nextEdgeTime !== Infinity);
}
