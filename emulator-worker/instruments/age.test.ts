import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Board } from '../board';
import { History } from '../debug/history';
import { readBoardFile } from '../formats/board-file/read';
import { Context, Kernel, Net, SECOND, Strength } from '../kernel';
import { EdgeMeter } from '../kernel/edge-meter';
import { ByteLog } from './byte-log';
import { PinInstruments } from './pin-instruments';
import type { DecoderSpec } from './protocol';
import { SmallScopes } from './small-scopes';
import { Track } from './track';

const [US, MS] = [1e6, 1e9];
const DAY = 86_400;
/** In seconds: just short of the first rebasing, and of 2^53 ps; then days. */
const AGES = [0, 999.99, 9007.19, 3 * DAY, 20 * DAY];

/** A board that has been held in reset for this long, which takes no time to run. */
function aged(age: number, folder: string, channels: string[], wired = false) {
  const board = new Board({
    firmware: readFileSync(`${folder}/${folder.split('/').at(-1)}.elf`),
    ...(wired && { wiring: readBoardFile(readFileSync(`${folder}/board.yaml`)) }),
  });
  board.setPin('RESET_b', 0);
  board.run(age);
  board.setPin('RESET_b', 'z');
  const history = new History(board, () => 0);
  const instruments = new PinInstruments({ board, history });
  instruments.record('analyser', channels);
  const born = Number(board.picoseconds);
  const words = (spec: DecoderSpec) => {
    const span = Number(board.picoseconds) - born;
    const request = { channels, decoders: [spec], columns: 1e5, span, start: born, trigger: null };
    return (instruments.logic(request).annotations[0] ?? []).map(({ texts }) => texts[0]).join(', ');
  };
  return { board, history, instruments, born, words };
}

test.each(AGES)('after %d s the scopes trigger, and measure 1 MHz at 30 %', (age) => {
  const { board, history, instruments } = aged(age, 'e2e/firmware/busy-pins', ['PTC1']);
  const scopes = new SmallScopes(board, history);
  scopes.set('PTC1', true);
  board.run(0.02);
  const trigger = { pin: 'PTC1', slope: 'rise', volts: 1.65 } as const;
  const channels = [{ pin: 'PTC1', filter: 0 }];
  const { triggered, traces } = instruments.scope({
    channels,
    columns: 100,
    span: 5 * US,
    heldAt: null,
    trigger,
  });
  expect(triggered).toBe(true);
  expect(Number(traces[0].period) / US).toBeCloseTo(1, 2);
  expect(traces[0].duty).toBeCloseTo(0.3, 2);
  expect(traces[0].mean).toBeCloseTo(0.3 * 3.3, 1);
  expect(scopes.traces().get('PTC1')).toMatchObject({ period: US, duty: 0.3 });
});

test.each(AGES)('after %d s the analyser decodes a UART and an I2C bus', (age) => {
  const { board, words } = aged(age, 'public/demos/temperature-log', ['PTB17', 'PTB2', 'PTB3'], true);
  let sent = '';
  board.serial.on((_uart, byte) => (sent += String.fromCharCode(byte)));
  board.run(0.1);
  const bytes = words({ kind: 'uart', pins: { line: 'PTB17' }, baud: 115_200, parity: 'none' });
  expect(sent.length).toBeGreaterThan(10);
  expect(String.fromCharCode(...bytes.split(', ').map((word) => parseInt(word, 16)))).toBe(sent);
  expect(words({ kind: 'i2c', pins: { scl: 'PTB2', sda: 'PTB3' } })).toContain(
    'Start, Address 50 write, ACK',
  );
});

test.each(AGES)('after %d s a cursor steps along edges, and leads to the same instruction', (age) => {
  const { board, history, instruments, born } = aged(age, 'public/demos/blink', ['IRQ SysTick']);
  board.run(0.05);
  const edgeFrom = (time: number, direction: 1 | -1) =>
    Number(instruments.edgeFrom('IRQ SysTick', time, direction));
  const entry = edgeFrom(born + 20 * MS, 1);
  const next = edgeFrom(edgeFrom(entry, 1), 1);
  expect((next - entry) / MS).toBeCloseTo(1, 4);
  expect(edgeFrom(edgeFrom(next, -1), -1)).toBe(entry);
  expect(instruments.edgeNear('IRQ SysTick', entry, US)).toBe(entry);
  history.travelTo(instruments.momentAt(entry));
  expect(board.readRegister('pc')).toBe(board.symbol('SysTick_Handler')?.address);
});

test('looking at an old board changes nothing', () => {
  const [watched, alone] = [['PTC1', 'PTB17', 'IRQ SysTick'], []].map((channels) => {
    const { board, instruments } = aged(3 * DAY - 0.01, 'public/demos/slider-pwm', channels);
    for (let look = 0; look < 20; look++) {
      board.run(0.002);
      instruments.logic({ channels, decoders: [], columns: 100, span: MS, start: null, trigger: null });
    }
    const { instructions, cycles } = board.processor;
    return { instructions, cycles, pins: board.pins(), pwm: board.measure('PTC1') };
  });
  expect(watched).toEqual(alone);
});

test('a short pulse still counts on a net that has been high for a hundred days', () => {
  const kernel = new Kernel();
  const net = new Net(kernel, 'pin');
  const driver = new Context(kernel, 'source').driver(net, Strength.Output);
  driver.drive(1);
  for (let day = 0; day < 100; day++) kernel.scheduler.advance(DAY * SECOND);
  const before = net.measure().highSeconds;
  for (let edge = 0; edge < 20_000; edge++) {
    driver.drive(edge % 2 === 0 ? 1 : 0);
    kernel.scheduler.advance(10_000);
  }
  expect(before).toBe(100 * DAY);
  expect(net.measure().highSeconds - before).toBeCloseTo(10_000 * 10e-9, 8);
});

// No test has time for billions of entries, so these rings start with their counts set.
test.each([2 ** 31 - 3, 2 ** 32 - 3])('the rings count on past %d entries', (count) => {
  const log = Object.assign(new ByteLog(8), { oldest: count, count, taken: count } as object);
  const track = Object.assign(new Track(8), { oldest: count, count } as object);
  const meter = Object.assign(new EdgeMeter(), { edges: count + 1 });
  for (let index = 1; index <= 6; index++) {
    log.push(index, index);
    track.step(index * US, index % 2);
    meter.record(index * US, index % 2 === 0 ? 0 : 1);
  }
  expect(log.take(6)).toMatchObject({ bytes: Uint8Array.of(1, 2, 3, 4, 5, 6), dropped: 0 });
  expect([track.next(2 * US), track.previous(9 * US), track.voltsAt(5 * US)]).toEqual([3 * US, 6 * US, 1]);
  expect(meter.measure()).toMatchObject({ edges: count + 7, hz: 500_000, duty: 0.5 });
});
