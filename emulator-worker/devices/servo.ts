import { hertz } from '../kernel';
import type { DeviceType } from './device';
import { TIMER_CHANNEL } from './pin-functions';

export interface ServoView {
  /** Where the horn stands, from 0 to `travel`. */
  degrees: number;
  /** The last pulse that it obeyed. */
  pulseSeconds: number | null;
}

const CLOCK_HZ = 1e7;
/** Pulses outside these lengths are noise to it. */
const [SHORTEST_MS, LONGEST_MS] = [0.3, 3];

/** A hobby servo. It begins in the middle, and moves at a steady speed to where the last pulse points. */
export const SERVO: DeviceType<ServoView> = {
  title: 'Servo',
  pins: ['pin'],
  suits: { pin: TIMER_CHANNEL },
  settings: {
    // The suggested range is the one that Arduino's library sends.
    minPulse: { kind: 'number', initial: 1, suggested: 0.544, min: SHORTEST_MS, max: 1.4, unit: 'ms' },
    maxPulse: { kind: 'number', initial: 2, suggested: 2.4, min: 1.6, max: LONGEST_MS, unit: 'ms' },
    travel: { kind: 'number', initial: 180, min: 1, max: 360, unit: 'degrees' },
    speed: { kind: 'number', initial: 600, min: 1, max: 10000, unit: 'degrees/s' },
  },
  controls: {},
  create(context, { pin }, settings) {
    const { minPulse, maxPulse, travel, speed } = settings as Record<string, number>;
    const clock = context.clock('clock');
    clock.oscillate(hertz(CLOCK_HZ));
    const state = context.keep(() => ({
      rose: -Infinity,
      pulseSeconds: null as number | null,
      from: travel / 2,
      to: travel / 2,
      since: 0,
    }));

    function degrees(): number {
      const { from, to, since } = state;
      const reach = (speed * (clock.ticks - since)) / CLOCK_HZ;
      return Math.min(Math.max(to, from - reach), from + reach);
    }

    function obey(ticks: number): void {
      const milliseconds = ticks / (CLOCK_HZ / 1000);
      if (milliseconds < SHORTEST_MS || milliseconds > LONGEST_MS) return;
      const share = Math.min(Math.max((milliseconds - minPulse) / (maxPulse - minPulse), 0), 1);
      Object.assign(state, {
        from: degrees(),
        to: share * travel,
        since: clock.ticks,
        pulseSeconds: ticks / CLOCK_HZ,
      });
    }

    const watcher = context.watcher(pin, (level) => {
      if (level) state.rose = clock.ticks;
      else obey(clock.ticks - state.rose);
    });
    watcher.enable();
    return { view: () => ({ degrees: degrees(), pulseSeconds: state.pulseSeconds }) };
  },
};
