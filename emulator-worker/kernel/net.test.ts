import { expect, test } from 'vitest';
import { Context, EPOCH, hertz, Kernel, MICROSECOND, Net, pulseTrain, Strength } from '.';

function bench() {
  const kernel = new Kernel();
  const net = new Net(kernel, 'PTA1');
  const context = new Context(kernel, 'test');
  const clock = kernel.clock('clock');
  clock.oscillate(hertz(1e6));
  const driver = (strength: Strength, label?: string) => context.driver(net, strength, label);
  const run = (microseconds: number) => kernel.scheduler.advance(microseconds * MICROSECOND);
  const record = () => {
    const edges: number[][] = [];
    net.observe((level) => edges.push([kernel.scheduler.now / MICROSECOND, level]));
    return edges;
  };
  return { kernel, net, clock, driver, run, record };
}

test('the strongest driver decides, and with none the net floats', () => {
  const { net, driver } = bench();
  expect([net.floating, net.level, net.volts]).toEqual([true, 0, 0]);
  const [pull, wiper, output] = [Strength.Pull, Strength.Resistor, Strength.Output].map((strength) =>
    driver(strength),
  );
  pull.drive(1);
  expect([net.floating, net.level, net.volts]).toEqual([false, 1, 3.3]);
  wiper.driveVolts(1.2);
  expect([net.level, net.volts]).toEqual([0, 1.2]);
  output.drive(1);
  expect(net.volts).toBe(3.3);
  output.drive(null);
  expect(net.volts).toBe(1.2);
});

test('open drains make a wired AND, with no contention', () => {
  const { kernel, net, driver } = bench();
  const [a, b] = [driver(Strength.Output), driver(Strength.Output)];
  driver(Strength.Resistor).drive(1);
  const levels = [0, 1, 2, 3].map((bits) => {
    a.drive(bits & 1 ? 1 : 0, true);
    b.drive(bits & 2 ? 1 : 0, true);
    return net.level;
  });
  expect(levels).toEqual([0, 0, 0, 1]);
  expect(kernel.diagnostics.all).toEqual([]);
});

test('outputs that disagree meet in the middle, and are named', () => {
  const { kernel, net, driver } = bench();
  driver(Strength.Output, 'one').drive(1);
  driver(Strength.Output, 'other').drive(0);
  expect(net.volts).toBe(1.65);
  expect(kernel.diagnostics.all).toMatchObject([
    { code: 'pin-contention', message: expect.stringMatching(/^On PTA1, one and other/) },
  ]);
});

test('a wave costs no event while nothing watches, and is measured across epochs', () => {
  const { kernel, net, clock, driver, run } = bench();
  driver(Strength.Output).drive(pulseTrain(clock, 5, 3, 10, 1));
  expect(kernel.scheduler.nextTime).toBe(EPOCH);
  run(2500e6);
  const measured = net.measure();
  expect(measured).toMatchObject({ level: 0, edges: 500e6, hz: 1e5, duty: 0.3 });
  expect(measured.highSeconds).toBeCloseTo(750, 6);
});

test('a watcher hears each later edge at its time, through a change of clock', () => {
  const { clock, driver, run, record } = bench();
  driver(Strength.Output).drive(pulseTrain(clock, 0, 3, 10, 1));
  run(11);
  const edges = record();
  run(10);
  clock.oscillate(hertz(0.5e6));
  run(20);
  expect(edges).toEqual([
    [13, 0],
    [20, 1],
    [25, 0],
    [39, 1],
  ]);
});

test('a stronger driver hides a wave, and two open-drain waves combine', () => {
  const { clock, driver, run, record } = bench();
  driver(Strength.Pull).drive(1);
  const edges = record();
  driver(Strength.Output).drive(pulseTrain(clock, 1, 3, 10, 0), true);
  driver(Strength.Output).drive(pulseTrain(clock, 3, 3, 10, 0), true);
  run(12);
  driver(Strength.Source).drive(0);
  run(30);
  expect(edges).toEqual([
    [1, 0],
    [6, 1],
    [11, 0],
  ]);
});

test('a snapshot brings back a wave and its history', () => {
  const { kernel, net, clock, driver, run } = bench();
  const output = driver(Strength.Output);
  output.drive(pulseTrain(clock, 5, 3, 10, 1));
  run(100);
  const snapshot = kernel.store.save();
  output.drive(1);
  run(50);
  kernel.store.restore(snapshot);
  run(100);
  expect(net.measure()).toMatchObject({ level: 0, edges: 40, duty: 0.3 });
});

test('a copy of the wave that a driver has is no change', () => {
  const { net, clock, driver } = bench();
  const output = driver(Strength.Output);
  output.drive(pulseTrain(clock, 0, 3, 10, 1));
  let changes = 0;
  net.changed.on(() => changes++);
  output.drive(pulseTrain(clock, 0, 3, 10, 1));
  expect(changes).toBe(0);
  output.drive(pulseTrain(clock, 0, 4, 10, 1));
  expect(changes).toBe(1);
});

test('two waves contend from the edge at which they part, and are named in one order', () => {
  const { kernel, clock, driver, run } = bench();
  driver(Strength.Output, 'b').drive(pulseTrain(clock, 0, 3, 10, 1));
  driver(Strength.Output, 'a').drive(pulseTrain(clock, 0, 5, 10, 1));
  run(4);
  expect(kernel.diagnostics.all).toMatchObject([
    { seconds: 3e-6, message: expect.stringMatching(/^On PTA1, a and b drive/) },
  ]);
});

test('a listener that keeps driving its net back oscillates, and says so', () => {
  const { kernel, net, driver, run } = bench();
  const inverter = driver(Strength.Output);
  const times = new Set<number>();
  net.observe((level) => {
    times.add(kernel.scheduler.now / MICROSECOND);
    inverter.drive(level ? 0 : 1);
  });
  net.changed.on(() => inverter.drive(net.level ? 0 : 1));
  inverter.drive(1);
  run(3);
  expect([...times]).toEqual([0, 1, 2, 3]);
  expect(kernel.diagnostics.all).toMatchObject([{ message: expect.stringContaining('feeds back') }]);
});

test.each([false, true])('a watcher enabled at an edge does not hear it (observed: %s)', (observed) => {
  const { kernel, net, clock, driver, run, record } = bench();
  const context = new Context(kernel, 'listener');
  const heard: number[] = [];
  const watcher = context.watcher(net, () => heard.push(clock.ticks));
  if (observed) record();
  driver(Strength.Output).drive(pulseTrain(clock, 0, 3, 10, 1));
  context.timer('enable', () => watcher.enable()).at(clock, 3);
  run(11);
  expect(heard).toEqual([10]);
});
