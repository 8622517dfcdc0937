import { expect, test } from 'vitest';
import { MAX_LAG_MS, Pacer, SLICE_MS } from './pacer';

/** A host on a false clock, whose board needs `cost` milliseconds for each virtual one. */
function paced(cost: number) {
  const state = { cost, wall: 0, virtual: 0, longestSlice: 0, queue: [] as [() => void, number][] };
  const pacer = new Pacer(
    {
      now: () => state.wall,
      later: (callback, delay) => state.queue.push([callback, delay]),
    },
    (milliseconds) => {
      state.virtual += milliseconds;
      state.wall += milliseconds * state.cost;
      return milliseconds;
    },
  );
  function pass(milliseconds: number) {
    const end = state.wall + milliseconds;
    while (state.wall < end && state.queue.length > 0) {
      const [callback, delay] = state.queue.splice(0, 1)[0];
      const start = (state.wall += delay + 0.05);
      callback();
      state.longestSlice = Math.max(state.longestSlice, state.wall - start);
    }
  }
  pacer.start();
  return { state, pacer, pass };
}

test('a fast board keeps to the wall clock', () => {
  const { state, pacer, pass } = paced(0.2);
  pass(10_000);
  expect(Math.abs(state.virtual - state.wall)).toBeLessThan(SLICE_MS);
  expect(pacer.speed).toBeCloseTo(1, 1);
});

test.each([
  [1e-6, 1e-6],
  [0.1, 0.1],
  [10, 10],
  [Infinity, 50],
])('at a rate of %d, a board that can do 50 times real time does %d', (rate, speed) => {
  const { state, pacer, pass } = paced(1 / 50);
  pacer.rate = rate;
  pass(10_000);
  expect(state.virtual / state.wall / speed).toBeCloseTo(1, 1);
  expect(state.longestSlice).toBeLessThan(2 * SLICE_MS);
});

test('a slow board runs in short slices, and tells its speed', () => {
  const { state, pacer, pass } = paced(20);
  pass(10_000);
  expect(pacer.speed).toBeCloseTo(1 / 20, 2);
  expect(state.longestSlice).toBeLessThan(2 * SLICE_MS);
});

test('time lost while slow or suspended is not made up', () => {
  const { state, pass } = paced(20);
  pass(10_000);
  state.wall += 60_000;
  state.cost = 0.1;
  const before = state.virtual;
  pass(1000);
  expect(state.virtual - before).toBeLessThan(1000 + MAX_LAG_MS + SLICE_MS);
});

test('a pause stops time, and restarts leave one slice waiting', () => {
  const { state, pacer, pass } = paced(0.2);
  for (let count = 0; count < 5; count++) {
    pacer.stop();
    pacer.start();
  }
  expect(state.queue).toHaveLength(1);
  pacer.stop();
  pass(100);
  expect(state.virtual).toBe(0);
});

test('work within a step can ask whether its slice is over', () => {
  let [wall, slice] = [0, () => {}];
  const answers: boolean[] = [];
  const pacer = new Pacer(
    {
      now: () => wall,
      later: (callback) => (slice = callback),
    },
    () => {
      for (const cost of [SLICE_MS - 1, 1]) {
        wall += cost;
        answers.push(pacer.overdue);
      }
      return 0;
    },
  );
  pacer.start();
  wall++;
  slice();
  expect([...answers, pacer.overdue]).toEqual([false, true, false]);
});
