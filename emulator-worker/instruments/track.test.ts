import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Track } from './track';

test('a full ring forgets its oldest entries', () => {
  const track = new Track(8);
  for (let index = 0; index < 20; index++) track.step(100 * index, index % 2);
  expect([track.entries, track.start]).toEqual([8, 1200]);
  expect([1150, 1250, 1350].map((time) => track.voltsAt(time))).toEqual([NaN, 0, 1]);
});

test('a train that is cut keeps its edges up to the cut', () => {
  const track = new Track(8);
  track.train(1000, 1, 30, 100);
  track.step(9000, 3.3);
  expect(track.mean(1000, 9000)).toBeCloseTo(0.3 * 3.3);
  track.cut(1550);
  expect([1499, 1500, 1530].map((time) => track.next(time))).toEqual([1500, 1530, Infinity]);
  expect(track.voltsAt(1610)).toBe(0);
});

test('look-ups in any order agree with a plain list of the changes', () => {
  const CAPACITY = 16;
  const entries = fc.array(
    fc.record({ gap: fc.integer({ min: 10, max: 300 }), pulses: fc.constantFrom(0, 0, 1, 4) }),
    {
      maxLength: 40,
      size: 'max',
    },
  );
  const looks = fc.array(fc.tuple(fc.nat(12_000), fc.nat(3000)), { minLength: 30, maxLength: 30 });
  const property = fc.property(entries, looks, (entries, looks) => {
    const track = new Track(CAPACITY);
    const all: number[] = [];
    const starts: number[] = [];
    let time = 0;
    for (const { gap, pulses } of entries) {
      time += gap;
      if (pulses > 0) {
        starts.push(time);
        track.train(time, 1, 30, 100);
        for (let pulse = 0; pulse < pulses; pulse++, time += 100) all.push(time, time + 30);
      }
      starts.push(time);
      all.push(time);
      track.step(time, starts.length);
    }
    const changes = all.filter((change) => change >= (starts.at(-CAPACITY) ?? 0));
    for (const [from, length] of looks) {
      expect(track.next(from)).toBe(changes.find((change) => change > from) ?? Infinity);
      expect(track.previous(from)).toBe(changes.findLast((change) => change <= from) ?? -Infinity);
      const rises = changes.filter((at) => track.voltsAt(at - 1) <= 2.5 && track.voltsAt(at) > 2.5);
      expect(track.previousEdge(from, 'rise', 2.5)).toBe(rises.findLast((at) => at <= from) ?? -Infinity);
      const times = [from, ...changes.filter((change) => change > from && change <= from + length)];
      const volts = times.map((at) => track.voltsAt(at)).filter((value) => !Number.isNaN(value));
      const { min, max } = track.range(from, from + length);
      expect([min, max].map(Math.fround)).toEqual([Math.min(...volts), Math.max(...volts)].map(Math.fround));
      const { length: within } = changes.filter((change) => change > from && change <= from + length);
      expect([within - 1, within].map((most) => track.changesExceed(most, from, from + length))).toEqual([
        true,
        false,
      ]);
    }
  });
  fc.assert(property, { seed: 6 });
});
