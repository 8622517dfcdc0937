import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Board, DEFAULT_WIRING } from '../board';
import { History } from '../debug/history';
import { MILLISECOND, SECOND } from '../kernel';
import { SmallScopes } from './small-scopes';

test("slider-pwm's scope shows 1 kHz while its slider is dragged from end to end", () => {
  const firmware = readFileSync('public/demos/slider-pwm/slider-pwm.elf');
  const board = new Board({ firmware, wiring: DEFAULT_WIRING });
  const scopes = new SmallScopes(board, new History(board, () => 0));
  scopes.set('PTC1', true);
  board.run(0.05);
  const shown = new Set<number | null | undefined>();
  for (const volts of [1.8, 1.3, 2.9, 3.3, 3.3, 3, 0.4, 0, 0, 0.2, 1.65]) {
    board.setControl('slider1', 'volts', volts);
    for (let look = 0; look < 100; look++) {
      board.run(0.00017);
      shown.add(scopes.traces().get('PTC1')?.period);
    }
  }
  // At either end the pin has no edges.
  expect(shown).toEqual(new Set([MILLISECOND, null]));
});

test("a DAC's scope follows the board far into the past, and back", () => {
  const board = new Board({ firmware: readFileSync('public/demos/dac-wave/dac-wave.elf') });
  const history = new History(board, () => 0);
  const scopes = new SmallScopes(board, history);
  scopes.set('DAC0_OUT', true);
  const moments = [0.1, 5].map((seconds) => BigInt(seconds * SECOND));
  const traces = moments.map((moment) => {
    history.runUntil(moment);
    return scopes.traces().get('DAC0_OUT');
  });
  // 30 steps of 16,667 ticks of the 50 MHz bus clock.
  expect(traces[0]).toMatchObject({ kind: 'analog', period: 30 * 16_667 * 20_000, triggered: true });
  moments.forEach((moment, index) => {
    history.travelTo(moment);
    expect(scopes.traces().get('DAC0_OUT')).toEqual(traces[index]);
  });
});

test('a small scope watches no pin, and listens to no digital one', () => {
  const devices = [{ id: 'wave', type: 'generator', pins: { pin: 'PTB0' }, hz: 50 } as const];
  const firmware = readFileSync('public/demos/slider-pwm/slider-pwm.elf');
  const board = new Board({ firmware, wiring: { ...DEFAULT_WIRING, devices } });
  const scopes = new SmallScopes(board, new History(board, () => 0));
  const listeners = board.net('PTC1').changed.count;
  for (const pin of ['PTB0', 'PTC1']) scopes.set(pin, true);
  board.run(0.05);
  expect(scopes.traces().get('PTB0')).toMatchObject({ period: 20 * MILLISECOND, span: 50 * MILLISECOND });
  expect([board.net('PTB0').watched, board.net('PTC1').changed.count]).toEqual([false, listeners]);
});
