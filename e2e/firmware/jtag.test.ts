import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Board } from '../../emulator-worker/board';

const SAMPLE = [1, 1, 0, 0];
const LEDS = ['PTA10', 'PTA11', 'PTA28', 'PTA29'];

test('a boundary scan watches the blink demo step through its LEDs, and does not disturb it', () => {
  const board = new Board({
    firmware: readFileSync(new URL('../../public/demos/blink/blink.elf', import.meta.url)),
  });
  const scanned = board.pins().flatMap(({ name }) => (/^PT(?!A[0-3]$)/.test(name) ? name : []));
  const clock = (mode, data = 0) => {
    board.setPin('PTA3', mode);
    board.setPin('PTA1', data);
    const { level } = board.chip.fabric.pins.net('PTA2');
    for (const edge of [1, 0]) board.setPin('PTA0', edge);
    return level;
  };
  const scan = (path, bits) => {
    for (const mode of path) clock(mode);
    const answer = bits.map((bit, at) => clock(Number(at === bits.length - 1), bit));
    for (const mode of [1, 0]) clock(mode);
    return answer;
  };
  board.run(0.1);
  scan([0, 1, 1, 0, 0], SAMPLE);
  const lit = LEDS.map(() => {
    const cells = scan([1, 0, 0], Array(2 * scanned.length).fill(0));
    board.run(0.25);
    return LEDS.filter((pin) => cells[2 * scanned.indexOf(pin)] === 0);
  });
  expect(lit).toEqual(LEDS.map((pin) => [pin]));
  expect([board.report().resets.length, board.diagnostics]).toEqual([1, []]);
});
