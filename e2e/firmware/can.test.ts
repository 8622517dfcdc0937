import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { Board } from '../../emulator-worker/board';

const file = (name) => readFileSync(new URL(`../../public/demos/can/${name}`, import.meta.url));

function demo(wiring = parse(file('board.yaml').toString())) {
  const board = new Board({ firmware: file('can.elf'), wiring });
  const console = { text: '' };
  board.serial.on((_, byte) => (console.text += String.fromCharCode(byte)));
  return { board, console };
}

test('the CAN demo counts, prints what the monitor sends, and sets its LEDs', () => {
  const { board, console } = demo();
  board.run(0.6);
  board.setControl('can', 'send', '200#05');
  board.setControl('can', 'send', '1f334455#11.22.33.44.55');
  board.run(0.02);
  const [{ view }, ...leds] = board.devices();
  expect(view.bitRate).toBe(500e3);
  expect(view.entries.map(({ frame, error }) => error ?? frame)).toEqual([
    '100#00000000',
    '100#00000001',
    '100#00000002',
    '200#05',
    '1F334455#1122334455',
  ]);
  expect(view.entries[2].seconds - view.entries[1].seconds).toBeCloseTo(0.25, 5);
  expect(console.text).toContain('Received 200#05\r\nReceived 1f334455#1122334455\r\n');
  expect(leds.map((led) => led.view.lit)).toEqual([true, false, true, false]);
  expect(board.diagnostics).toEqual([]);
});

test('a frame that cannot be sent is refused, with the reason', () => {
  const { board } = demo();
  expect(() => board.setControl('can', 'send', '800#00')).toThrow(
    'send cannot be "800#00": a standard identifier is at most 7FF.',
  );
});

test('the CAN demo and the board both notice when the monitor stops acknowledging', () => {
  const { board, console } = demo();
  board.run(0.1);
  board.setControl('can', 'acknowledge', false);
  board.run(0.5);
  expect(console.text).toContain('No acknowledgement; the error counter is at 128.');
  expect(board.diagnostics).toMatchObject([{ code: 'can-error', count: 1 }]);
});

test('on a bare chip the CAN demo gets no acknowledgement', () => {
  const { board, console } = demo({ version: 1, devices: [] });
  board.run(0.27);
  expect(console.text).toContain('the error counter is at 128.');
  expect(board.diagnostics).toMatchObject([{ code: 'can-error', count: 1 }]);
});
