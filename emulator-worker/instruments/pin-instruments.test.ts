import { existsSync, readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { expect, test } from 'vitest';
import { Board, DEFAULT_WIRING } from '../board';
import { History } from '../debug/history';
import { readBoardFile } from '../formats/board-file/read';
import { LISTED_WORDS } from './logic-view';
import { PinInstruments } from './pin-instruments';
import type { DecoderSpec } from './protocol';

const [NS, US, MS] = [1e3, 1e6, 1e9];

function recording(folder: string, ...channels: string[]) {
  const file = `${folder}/board.yaml`;
  const board = new Board({
    firmware: readFileSync(`${folder}/${basename(folder)}.elf`),
    wiring: existsSync(file) ? readBoardFile(readFileSync(file)) : DEFAULT_WIRING,
  });
  const history = new History(board, () => 0);
  const instruments = new PinInstruments({ board, history });
  instruments.record('analyser', channels);
  const runUntil = (time: number) => history.runUntil(BigInt(time));
  const view = (start: number, span: number, decoders: DecoderSpec[] = []) =>
    instruments.logic({ channels, decoders, columns: 100, span, start, trigger: null });
  const annotations = (spec: DecoderSpec, from: number, to: number) =>
    instruments.logic({
      channels: [],
      decoders: [spec],
      columns: 1e9,
      span: to - from,
      start: from,
      trigger: null,
    }).annotations[0] ?? [];
  const decoded = (spec: DecoderSpec, from: number, to: number) =>
    annotations(spec, from, to).map(({ texts }) => texts[0]);
  /** A view that begins in the middle of the traffic reads the same as the whole. */
  function expectAnyStartToAgree(spec: DecoderSpec, end: number) {
    const whole = annotations(spec, 0, end);
    for (const [index, { from, to, kind }] of whole.entries()) {
      if (kind !== 'data') continue;
      expect(decoded(spec, (from + to) / 2, end)).toEqual(whole.slice(index).map(({ texts }) => texts[0]));
    }
  }
  function edges(channel: string, from = 0, to = Infinity) {
    const found: number[] = [];
    for (
      let time = instruments.edgeFrom(channel, from, 1);
      time !== null && time <= to;
      time = instruments.edgeFrom(channel, time, 1)
    )
      found.push(time);
    return found;
  }
  return { board, history, instruments, runUntil, view, decoded, edges, expectAnyStartToAgree };
}

const uart = (baud: number, parity: 'none' | 'even' | 'odd' = 'none'): DecoderSpec => ({
  kind: 'uart',
  pins: { line: 'PTB17' },
  baud,
  parity,
});
const textOf = (bytes: string[]) => String.fromCharCode(...bytes.map((byte) => parseInt(byte, 16)));

test.each([
  ['e2e/firmware/busy-pins', 'PTC1'],
  ['e2e/firmware/busy-pins', 'PTB17'],
  ['public/demos/three-phase', 'PTC2'],
  ['public/demos/temperature-log', 'PTB3'],
  ['public/demos/can', 'PTA13'],
])('in %s, the record of %s has the edges that a watcher hears', (folder, pin) => {
  const watched = recording(folder);
  const heard: number[] = [];
  watched.board.net(pin).observe(() => {
    const now = Number(watched.board.picoseconds);
    if (heard.at(-1) === now) heard.pop();
    else heard.push(now);
  });
  watched.runUntil(12 * MS);
  const { instruments, runUntil, edges } = recording(folder, pin);
  for (let time = 0; time < 12 * MS; instruments.edgeFrom(pin, 0, 1)) runUntil((time += 1.5 * MS));
  const recorded = edges(pin, heard[2] + 4);
  expect(recorded.length).toBeGreaterThan(20);
  expect(recorded.length).toBe(heard.length - 3);
  expect(Math.max(...recorded.map((time, index) => Math.abs(time - heard[index + 3])))).toBeLessThan(3);
});

test('a 1 MHz pin is not watched, and shows at any zoom', () => {
  const { board, instruments, runUntil, view } = recording('e2e/firmware/busy-pins', 'PTC1');
  runUntil(300 * MS);
  expect(board.net('PTC1').watched).toBe(false);
  expect(new Set(view(50 * MS, 200 * MS).levels)).toEqual(new Set([3]));
  const trigger = { channel: 'PTC1', slope: 'rise', after: 10 * MS } as const;
  const { levels, triggeredAt } = instruments.logic({
    channels: ['PTC1'],
    decoders: [],
    columns: 100,
    span: US,
    start: null,
    trigger,
  });
  expect((triggeredAt ?? NaN) - 10 * MS).toBeLessThanOrEqual(US);
  expect(levels.join('')).toMatch(/^1{9}32{29}31{60}$/);
});

test('the UART decoder reads a greeting, and finds a wrong parity or rate', () => {
  const { runUntil, decoded, expectAnyStartToAgree } = recording('public/demos/blink', 'PTB17');
  runUntil(20 * MS);
  expect(textOf(decoded(uart(115_200), 0, 20 * MS))).toMatch(/^Hello from the Kinetis K10!\r\n/);
  expectAnyStartToAgree(uart(115_200), 20 * MS);
  expect(decoded(uart(57_600), 0, 20 * MS).join()).toContain('framing error');
  const even = recording('e2e/firmware/uart', 'PTB17');
  even.runUntil(20 * MS);
  expect(textOf(even.decoded(uart(100_000, 'even'), 0, 20 * MS))).toBe('Thirty-two bytes over one wire.\n');
  expect(even.decoded(uart(100_000, 'odd'), 0, 20 * MS).filter((text) => /parity/.test(text))).toHaveLength(
    32,
  );
});

test('the UART decoder finds its place in a stream with no rest', () => {
  const { runUntil, decoded, view } = recording('e2e/firmware/busy-pins', 'PTB17');
  runUntil(60 * MS);
  for (let start = 40 * MS; start < 41 * MS; start += 37 * US)
    expect(textOf(decoded(uart(1e6), start, start + MS))).toMatch(
      /^[ -~\r\n]*\nline \d+: ramp=\d+ square=[28]0\r\n[ -~\r\n]*$/,
    );
  expect(view(0, 60 * MS, [uart(1e6)]).annotations).toEqual([null]);
});

test('words too narrow to read are sent as one band, after those that the page lists', () => {
  const { runUntil, decoded, view } = recording('e2e/firmware/busy-pins', 'PTB17');
  runUntil(60 * MS);
  const notes = view(40 * MS, 10 * MS, [uart(1e6)]).annotations[0] ?? [];
  const words = decoded(uart(1e6), 40 * MS, 50 * MS).slice(0, LISTED_WORDS);
  expect(notes.map(({ texts }) => texts[0])).toEqual([...words, undefined]);
  expect(notes[LISTED_WORDS].to / MS).toBeCloseTo(50, 1);
});

test('the SPI decoder reads both directions of a talk with a flash', () => {
  const { runUntil, decoded, expectAnyStartToAgree } = recording(
    'e2e/firmware/spi-flash',
    'PTC4',
    'PTC5',
    'PTC6',
    'PTC7',
  );
  runUntil(5 * MS);
  const spi = (data: string, select = 'PTC4'): DecoderSpec => ({
    kind: 'spi',
    pins: { clock: 'PTC5', data, select },
    mode: 0,
    bits: 8,
  });
  const sent = /^9F 00 00 00 06 02 01 23 40 C0 FF EE 01 05 00/;
  expect(decoded(spi('PTC6'), 0, 5 * MS).join(' ')).toMatch(sent);
  expect(decoded(spi('PTC6', ''), 0, 5 * MS).join(' ')).toMatch(sent);
  expect(decoded(spi('PTC7'), 0, 5 * MS).join(' ')).toMatch(/^FF EF 40 16 .* C0 FF EE 01$/);
  expectAnyStartToAgree(spi('PTC6'), 5 * MS);
});

test('the I2C decoder reads the temperature, and a repeated start', () => {
  const { runUntil, decoded, expectAnyStartToAgree } = recording(
    'public/demos/temperature-log',
    'PTB2',
    'PTB3',
  );
  runUntil(10 * MS);
  const i2c: DecoderSpec = { kind: 'i2c', pins: { scl: 'PTB2', sda: 'PTB3' } };
  // 21.5 degrees is 0x1580.
  expect(decoded(i2c, 0, 10 * MS).join()).toContain(
    'Start,Address 48 read,ACK,15,ACK,80,NACK,Stop,Start,Address 50 write,ACK,00,ACK,00,ACK,Restart,Address 50 read',
  );
  expectAnyStartToAgree(i2c, 10 * MS);
});

test('the CAN decoder reads standard, extended and remote frames, and checks their CRC', () => {
  const { board, runUntil, decoded, expectAnyStartToAgree } = recording('public/demos/can', 'PTA13');
  for (const [index, frame] of ['12345678#DEADBEEF00FF0F80', '123#R'].entries()) {
    runUntil((10 + index) * MS);
    board.setControl('can', 'send', frame);
  }
  runUntil(15 * MS);
  const can: DecoderSpec = { kind: 'can', pins: { line: 'PTA13' }, baud: 500_000 };
  expect(
    decoded(can, 0, 15 * MS)
      .join()
      .replace(/CRC [\dA-F]{4}/g, 'CRC'),
  ).toBe(
    'ID 100,DLC 4,00,00,00,00,CRC,ACK,ID 12345678,DLC 8,DE,AD,BE,EF,00,FF,0F,80,CRC,ACK,ID 123 remote,DLC 0,CRC,ACK',
  );
  expectAnyStartToAgree(can, 15 * MS);
  expect(decoded({ ...can, baud: 1e6 }, 0, 15 * MS)).toContain('Stuff error');
});

test('an interrupt is high while its handler runs', () => {
  const { board, history, runUntil, edges } = recording('public/demos/three-phase', 'IRQ FTM0');
  runUntil(10 * MS);
  const [entered, left, again] = edges('IRQ FTM0').slice(10);
  expect(again - entered).toBe(100 * US);
  expect(left - entered).toBeLessThan(10 * US);
  history.travelTo(BigInt(entered));
  expect(board.readRegister('pc')).toBe(board.symbol('FTM0_IRQHandler')?.address);
});

test('the moment of a GPIO edge is that of the store that made it', () => {
  const { board, history, runUntil, edges } = recording('public/demos/blink', 'PTA10');
  runUntil(600 * MS);
  const edge = edges('PTA10').at(-1) ?? NaN;
  history.travelTo(BigInt(edge));
  const { level } = board.measure('PTA10');
  const [, high] = board.readMemory(board.readRegister('pc'), 2);
  // STR with an immediate offset, in its 16-bit or its 32-bit encoding.
  expect(high >> 3 === 0b01100 || high === 0xf8).toBe(true);
  history.travelTo(BigInt(edge + 1));
  expect(board.measure('PTA10').level).toBe(level ^ 1);
});

test('a replay adds nothing, and a fork drops the future', () => {
  const { board, history, runUntil, edges } = recording('e2e/firmware/busy-pins', 'PTC1');
  runUntil(10 * MS);
  history.travelTo(BigInt(5 * MS));
  const before = edges('PTC1', 4 * MS);
  expect(before).toHaveLength(12_000);
  runUntil(12 * MS);
  expect(edges('PTC1', 4 * MS, 10 * MS)).toEqual(before);
  expect(edges('PTC1', 4 * MS)).toHaveLength(16_000);
  history.travelTo(BigInt(6 * MS));
  board.setPin('PTC1', 0);
  runUntil(12 * MS);
  expect(edges('PTC1', 4 * MS, 6 * MS - US)).toEqual(before.filter((time) => time <= 6 * MS - US));
  expect(edges('PTC1', 6 * MS + US)).toEqual([]);
});

test('a dump holds the edges of the view, and an empty one is refused', () => {
  const { instruments, runUntil, edges } = recording('e2e/firmware/busy-pins', 'PTC1');
  runUntil(10 * MS);
  const times = instruments
    .vcd(['PTC1'], 5 * MS, 5 * MS + 2 * US)
    .match(/(?<=#)\d+/g)
    ?.map(Number);
  expect(times).toEqual([
    5e6,
    ...edges('PTC1', 5 * MS, 5 * MS + 2 * US).map((time) => Math.round(time / NS)),
    5_002_000,
  ]);
  expect(() => instruments.vcd(['PTC1'], 20 * MS, 30 * MS)).toThrow('Nothing is recorded');
});

test("the scope measures the three-phase demo's period and dead time", () => {
  const pins = ['PTC1', 'PTC2', 'PTC3', 'PTC4'];
  const { instruments, runUntil } = recording('public/demos/three-phase', ...pins);
  runUntil(20 * MS);
  const { traces, deadTimes, triggered } = instruments.scope({
    channels: pins.map((pin) => ({ pin, filter: 0 })),
    columns: 500,
    span: 200 * US,
    heldAt: null,
    trigger: { pin: 'PTC1', slope: 'rise', volts: 1.65 },
  });
  expect(triggered).toBe(true);
  expect(Number(traces[0].period) / US).toBeCloseTo(100, 0);
  expect(Number(traces[0].duty) + Number(traces[1].duty)).toBeCloseTo(0.98, 2);
  expect(deadTimes).toEqual(
    [pins.slice(0, 2), pins.slice(2)].map((pins) => ({ pins, idle: 'low', gaps: [US, US] })),
  );
});

test('an RC filter gives the mean and the ripple that its equation does', () => {
  const { instruments, runUntil } = recording('e2e/firmware/busy-pins', 'PTC1');
  runUntil(30 * MS);
  const channels = [2 * US, MS].map((filter) => ({ pin: 'PTC1', filter }));
  const [quick, slow] = instruments.scope({
    channels,
    columns: 1000,
    span: 2 * US,
    heldAt: null,
    trigger: null,
  }).traces;
  const peak = (3.3 * (1 - Math.exp(-0.3 / 2))) / (1 - Math.exp(-1 / 2));
  expect(quick.max).toBeCloseTo(peak, 2);
  expect(quick.min).toBeCloseTo(peak * Math.exp(-0.7 / 2), 2);
  expect(slow.mean).toBeCloseTo(0.3 * 3.3, 2);
});

test('an input that is replayed onto a recorded pin keeps the future', () => {
  const { board, history, runUntil, edges } = recording('public/demos/shell', 'PTB16', 'PTB17');
  runUntil(20 * MS);
  board.sendSerial(0, Uint8Array.of(0x55));
  runUntil(30 * MS);
  history.travelTo(BigInt(edges('PTB17', 20 * MS)[0]));
  expect(history.replaying).toBe(true);
  expect(edges('PTB17', 20 * MS)).toHaveLength(10);
});
