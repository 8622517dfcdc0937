import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Board, DEFAULT_WIRING } from '../board';
import { History } from '../debug/history';
import { Scopes } from './scopes';

test("slider-pwm's scope shows 1 kHz while its slider is dragged from end to end", () => {
  const firmware = readFileSync('public/demos/slider-pwm/slider-pwm.elf');
  const board = new Board({ firmware, wiring: DEFAULT_WIRING });
  const scopes = new Scopes(board, new History(board, () => 0));
  scopes.set('PTC1', true);
  board.run(0.05);
  const shown = new Set<number | null | undefined>();
  for (const volts of [1.8, 1.3, 2.9, 3.3, 3.3, 3, 0.4, 0, 0, 0.2, 1.65]) {
    board.setControl('slider1', 'volts', volts);
    for (let look = 0; look < 100; look++) {
      board.run(0.00017);
      shown.add(scopes.traces().get('PTC1')?.hz);
    }
  }
  // At either end the pin has no edges.
  expect(shown).toEqual(new Set([1000, null]));
});
