import { checkWiring } from '../../board';
import { Context, hertz, Kernel, type Level, Net, pulseTrain, SECOND, Strength } from '../../kernel';
import { DEVICE_TYPES, type DeviceTypeName, type Values } from '..';

/** One device with no chip. Its settings are checked and filled in as a board file's are. */
export function partBench(type: DeviceTypeName, pins: string[], settings = {}) {
  const kernel = new Kernel();
  const outside = new Context(kernel, 'test');
  const wiring = {
    id: 'part',
    type,
    pins: Object.fromEntries(pins.map((pin) => [pin, 'PTB0'])),
    ...settings,
  };
  const [spec] = checkWiring({ version: 1, devices: [wiring] }).devices;
  const roles = [...pins, ...Object.keys(DEVICE_TYPES[type].impliedPins?.(spec as Values) ?? {})];
  const nets = Object.fromEntries(roles.map((pin) => [pin, new Net(kernel, pin)]));
  const drivers = Object.fromEntries(roles.map((pin) => [pin, outside.driver(nets[pin], Strength.Output)]));
  const context = new Context(kernel, 'part');
  const device = DEVICE_TYPES[type].create(context, nets, spec as Values);
  const clock = outside.clock('clock');
  clock.oscillate(hertz(1e8));
  return {
    ...{ kernel, outside, context, nets, drivers, device, clock },
    view: () => device.view(),
    run: (seconds: number) => kernel.scheduler.advance(Math.round(seconds * SECOND)),
    set: (levels: Record<string, Level | null>) =>
      Object.entries(levels).forEach(([pin, level]) => drivers[pin].drive(level)),
    pwm: (pin: string, hz: number, duty: number) =>
      drivers[pin].drive(pulseTrain(clock, clock.ticks, Math.round((1e8 * duty) / hz), 1e8 / hz, 1)),
    /** Collects the edges of some pins from now on. */
    record(...names: string[]) {
      const edges: { pin: string; level: number; seconds: number }[] = [];
      for (const pin of names)
        nets[pin].observe((level) => edges.push({ pin, level, seconds: outside.seconds }));
      return edges;
    },
    /** Lets time pass, and counts the events in it. */
    countEvents(seconds: number) {
      const { scheduler } = kernel;
      const end = scheduler.now + seconds * SECOND;
      let events = 0;
      for (; scheduler.nextTime <= end; events++) scheduler.fireNext();
      scheduler.now = end;
      return events;
    },
  };
}
