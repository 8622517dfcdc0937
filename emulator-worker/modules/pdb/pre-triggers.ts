// Chapter 36, PDB: the ADC pre-triggers, with their locks and sequence errors.
import type { Clock, Context, Registers, Timer } from '../../kernel';
import type { PDB_LAYOUT } from '../layouts/pdb.generated';

/** From a trigger or an acknowledgement to its first effect (page 871). */
export const LATENCY_TICKS = 2;

/** Pre-trigger m of channel n is number 2n + m, in a mask too. Back-to-back, each follows the one before. */
export const PRE_TRIGGER_COUNT = 4;

export interface PreTriggerOutputs {
  trigger(channel: number, slot: number): void;
  errorRaised(): void;
}

export class PreTriggers {
  /** Masks: those that the counter asserts, all that are enabled, and those that are back-to-back. */
  delayed = 0;
  private enabled = 0;
  private chained = 0;
  private readonly latency: Timer;
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly registers: Registers<typeof PDB_LAYOUT>,
    private readonly clock: Clock,
    private readonly outputs: PreTriggerOutputs,
  ) {
    this.state = context.keep(() => ({ locked: 0, imminent: 0 }));
    this.latency = context.timer('pre-trigger', () => {
      const { imminent } = this.state;
      this.state.imminent = 0;
      this.assert(imminent);
    });
    context.onReset(() => this.readSettings());
    context.onRestore(() => this.readSettings());
  }

  /** Whether the end of a conversion on this channel's ADC would do anything. */
  awaits(channel: number): boolean {
    return (this.state.locked & channelMask(channel)) !== 0 || this.chained !== 0;
  }

  /** Disabling a pre-trigger, or the PDB, frees its lock. */
  configured(): void {
    this.readSettings();
    this.state.locked &= this.enabled;
  }

  triggerInput(): void {
    this.assertSoon(this.enabled & ~this.delayed & ~this.chained);
  }

  acknowledge(channel: number, slot: number): void {
    const index = 2 * channel + slot;
    this.state.locked &= ~(1 << index);
    this.assertSoon(this.chained & (1 << ((index + 1) % PRE_TRIGGER_COUNT)));
  }

  assert(mask: number): void {
    for (let index = 0; mask >> index !== 0; index++) {
      if (!(mask & this.enabled & (1 << index))) continue;
      const channel = index >> 1;
      const slot = index & 1;
      if (this.state.locked & channelMask(channel)) {
        this.registers.CHnS[channel].ERR |= 1 << slot;
        this.outputs.errorRaised();
        this.reportSequenceError(channel);
      } else {
        this.state.locked |= 1 << index;
        this.outputs.trigger(channel, slot);
      }
    }
  }

  private reportSequenceError(channel: number): void {
    this.context.report(
      'data-lost',
      `PDB0 dropped a trigger for ADC${channel}, as the conversion before had not ended (PDB0_CH${channel}S[ERR]). ` +
        `Leave a conversion's time between the delays, and set ADC${channel}_SC2[ADTRG] and a channel before the PDB starts.`,
    );
  }

  private readSettings(): void {
    const { SC, CHnC1 } = this.registers;
    const mask = (field: 'EN' | 'TOS' | 'BB'): number => (CHnC1[0][field] & 3) | ((CHnC1[1][field] & 3) << 2);
    this.enabled = SC.PDBEN ? mask('EN') : 0;
    this.chained = this.enabled & mask('BB');
    this.delayed = this.enabled & mask('TOS') & ~this.chained;
  }

  private assertSoon(mask: number): void {
    if (mask === 0) return;
    this.state.imminent |= mask;
    if (!this.latency.armed) this.latency.afterTicks(this.clock, LATENCY_TICKS);
  }
}

function channelMask(channel: number): number {
  return 3 << (2 * channel);
}
