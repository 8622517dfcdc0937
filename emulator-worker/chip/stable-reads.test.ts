// The idle skipper and the translator leave reads out on the word of `stableUntil`. This holds each register to it.
import { describe, expect, test } from 'vitest';
import type { Board } from '../board';
import { BUS_ERROR, MICROSECOND, SECOND } from '../kernel';
import { makeBoard, perform, SEEDS } from './testing/random-board';
import { makePlan, Random, type Target, targetsOf } from './testing/random-plan';

const READS_AFTER_A_RUN = 6;
const HORIZONS = [MICROSECOND, 100 * MICROSECOND, SECOND / 100, 2 * SECOND];

/** Reads, then waits to the last moment that the promise covers. Null if it covers none. */
function tryPromise(board: Board, { name, address, size }: Target, neighbours: Target[], horizon: number) {
  const { bus } = board.chip.fabric;
  const { scheduler } = board;
  const peek = (other: Target) => bus.peek(other.address, other.size);
  const before = neighbours.map(peek);
  bus.stableUntil = Infinity;
  const first = bus.read(address, size);
  const { stableUntil } = bus;
  // An event may change any register.
  const wait = Math.min(Math.min(stableUntil, scheduler.nextTime) - 1 - scheduler.now, horizon);
  if (first === BUS_ERROR || wait < 0) return null;
  // A loop may read several registers, so a read that promises anything must leave the others alone.
  const faults = neighbours
    .filter((other, index) => peek(other) !== before[index])
    .map((other) => `a read of ${name} changed ${other.name}`);
  const timed = stableUntil < scheduler.nextTime;
  scheduler.advance(wait);
  const second = bus.read(address, size);
  if (second !== first) faults.push(`${name} went from ${first} to ${second} in ${wait} ps`);
  return { faults, timed };
}

describe.each(SEEDS.flatMap((seed) => ['MK10DX256Z', 'MK10DN512'].map((part) => [part, seed] as const)))(
  'on an %s, seed %i',
  (part, seed) => {
    const board = makeBoard(part);
    const start = board.save();
    const targets = targetsOf(board.chip);
    const families = [...new Set(targets.map(({ family }) => family))];
    const cellOf = ({ address }: Target) => board.chip.fabric.bridge.locate(address)?.cell;
    const isLively = (target: Target) =>
      cellOf(target)?.compute !== null || cellOf(target)?.afterRead !== null;
    /** The families of which some read has promised a time of its own, before the next event. */
    const timed = new Set<string>();

    test.each(families)('no register of %s changes before its stableUntil', (family) => {
      const random = new Random(seed * 1000 + families.indexOf(family) * 10 + board.part.revision + 2);
      const { wiring, steps } = makePlan(board.chip, targets, [family], random);
      const own = targets.filter((target) => target.family === family);
      const lively = own.filter(isLively);
      const broken = new Set<string>();
      let checks = 0;
      board.restore(start);
      board.setWiring(wiring);
      for (const step of steps) {
        perform(board, step, {});
        // Time passes here without the core, so that must have nothing to do.
        if (step.kind !== 'run' || board.processor.state.activity === 'running') continue;
        for (let count = 0; count < READS_AFTER_A_RUN; count++) {
          const target = random.pick(count > 0 && lively.length > 0 ? lively : own);
          const neighbours = cellOf(target)?.afterRead ? own : [];
          const result = tryPromise(board, target, neighbours, random.pick(HORIZONS));
          if (!result) continue;
          checks++;
          if (result.timed) timed.add(family);
          for (const fault of result.faults) broken.add(fault);
        }
      }
      expect([...broken]).toEqual([]);
      expect(checks).toBeGreaterThan(0);
    });

    test('several timers were running meanwhile', () => {
      expect(timed.size).toBeGreaterThanOrEqual(3);
    });
  },
);
