import { expect, test } from 'vitest';
import { ByteLog } from './byte-log';

/** Each byte comes at the second of its value. */
function logOf(capacity: number, ...bytes: number[]) {
  const log = new ByteLog(capacity);
  for (const byte of bytes) log.push(byte, byte);
  return log;
}

const timed = (...bytes: number[]) => ({ bytes: Uint8Array.from(bytes), times: Float64Array.from(bytes) });

test('a full log keeps the latest bytes, and counts the rest', () => {
  const log = logOf(4, 1, 2, 3, 4, 5, 6);
  expect(log.take(6)).toEqual({ ...timed(3, 4, 5, 6), dropped: 2, restart: false });
  expect(log.take(7)).toEqual({ ...timed(), dropped: 0, restart: false });
});

test('going back starts the screen again, and going on adds what follows', () => {
  const log = logOf(8, 1, 2, 3, 4);
  log.take(4);
  expect(log.take(2)).toEqual({ ...timed(1, 2), dropped: 0, restart: true });
  expect(log.take(3)).toEqual({ ...timed(3), dropped: 0, restart: false });
});

test('a cut is shown even if more has been written since', () => {
  const log = logOf(8, 1, 2, 3);
  log.take(3);
  log.cut(1);
  for (const byte of [7, 8, 9]) log.push(byte, byte);
  expect(log.take(9)).toEqual({ ...timed(1, 7, 8, 9), dropped: 0, restart: true });
});
