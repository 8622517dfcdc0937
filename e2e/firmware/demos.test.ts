// What each demo does is in its scenario.yaml, which e2e/cli/scenarios.test.ts runs. This is what the page makes of them.
import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { BARE_WIRING, Board, DEFAULT_WIRING, selfWiring } from '../../emulator-worker/board';

function run(name, seconds) {
  const firmware = readFileSync(new URL(`../../public/demos/${name}/${name}.elf`, import.meta.url));
  const board = new Board({ firmware, wiring: DEFAULT_WIRING });
  board.run(seconds);
  expect(board.report()).toMatchObject({ coreHz: 100e6, busHz: 50e6, diagnostics: [] });
  return board;
}

test('blink lights the default LEDs, and gets a terminal', () => {
  const board = run('blink', 0.625);
  const leds = board.devices().filter(({ type }) => type === 'led');
  expect(leds.map(({ view }) => view.lit)).toEqual([false, false, true, false]);
  expect(leds[1].view.litSeconds).toBeCloseTo(0.25, 5);
  expect(selfWiring(board)).toEqual({ devices: [], scopes: [], terminals: [0] });
});

test('pwm-fade gets a scope on each LED', () => {
  const board = run('pwm-fade', 0.25);
  expect(selfWiring(board).scopes).toEqual(['PTA10', 'PTA11']);
});

test('slider-pwm gets a slider and a scope on a bare board', () => {
  const board = run('slider-pwm', 0.1);
  board.setWiring(BARE_WIRING);
  expect(selfWiring(board)).toMatchObject({
    devices: [{ type: 'slider', pins: { pin: 'PTB0' }, volts: null }],
    scopes: ['PTC1'],
  });
});
