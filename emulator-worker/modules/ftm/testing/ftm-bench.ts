import { Context, type Level, Strength } from '../../../kernel';
import { TestChip } from '../../../chip/testing/test-chip';

const CHANNEL_PINS = ['PTC1', 'PTC2', 'PTC3', 'PTC4', 'PTD4', 'PTD5', 'PTD6', 'PTD7'];
export const HIGH_TRUE = { MSB: 1, ELSB: 1 };
export const LOW_TRUE = { MSB: 1, ELSA: 1 };

/** A chip with its FlexTimers clocked and FTM0 on its pins, stepped in ticks of the bus clock. */
export class FtmBench extends TestChip {
  private readonly others = new Context(this.kernel, 'other modules');

  constructor() {
    super();
    this.enableClocks('FTM0', 'FTM1', 'FTM2');
    CHANNEL_PINS.forEach((pin, channel) => this.mux(pin, `FTM0_CH${channel}`));
    this.step(1);
  }

  step(ticks: number) {
    this.runTicks(this.clocks.bus, ticks);
  }

  /** Writes registers of one FlexTimer, in order. */
  set(registers: Record<string, number | Record<string, number>>, module = 'FTM0') {
    for (const [name, value] of Object.entries(registers)) this.write(`${module}_${name}`, value);
  }

  /** Samples now and after each further tick, and leaves time at the tick after the last sample. */
  sample<Value>(ticks: number, look: () => Value) {
    return Array.from({ length: ticks }, () => {
      const value = look();
      this.step(1);
      return value;
    });
  }

  /** One string of levels for each channel of FTM0. */
  traces(ticks: number, ...channels: number[]) {
    const samples = this.sample(ticks, () =>
      channels.map((channel) => this.net(CHANNEL_PINS[channel]).level),
    );
    return channels.map((_, index) => samples.map((levels) => levels[index]).join(''));
  }

  trace(ticks: number, channel = 0) {
    return this.traces(ticks, channel)[0];
  }

  /** Drives a pin from outside, then lets ticks pass. */
  hold(pin: string, level: Level, ticks: number) {
    this.driver(pin).drive(level);
    this.step(ticks);
  }

  /** Plays the module at the other end of a wire. */
  wireDriver(name: string) {
    return this.others.driver(this.chip.fabric.wire(name), Strength.Source);
  }
}
