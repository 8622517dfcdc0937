// RANDOM_SEEDS=100-199 runs other seeds.
import { describe, expect, test } from 'vitest';
import type { Board } from '../board';
import { PARTS } from '../parts';
import { makeBoard, type Manner, perform, SEEDS } from './testing/random-board';
import { makePlan, Random, type Step, type Target, targetsOf } from './testing/random-plan';

const REVISIONS = [...new Set(PARTS.map(({ revision }) => revision))];
const SCGC1 = 0x4004_8028;

/** All that firmware, or someone at the bench, can tell. */
function play(board: Board, steps: Step[], targets: Target[], manner: Manner = {}) {
  const { bus, pins } = board.chip.fabric;
  return [
    ...steps.map((step, index) => `step ${index}: ${perform(board, step, manner)}`),
    ...targets.map(({ name, address, size }) => `${name} ${bus.peek(address, size)}`),
    ...[...pins.nets].map(([name, net]) => `${name} ${net.volts}`),
    ...board.devices().map(({ type, view }) => `${type} ${JSON.stringify(view)}`),
    ...board.diagnostics.map(({ code, message }) => `${code} ${message}`),
    board.readMemory(0x2000_0f00, 0x200).join(),
  ];
}

function expectSame(actual: string[], expected: string[], how: string) {
  const index = expected.findIndex((line, at) => line !== actual[at]);
  expect(actual.at(index), how).toBe(expected.at(index));
  expect(actual.length, how).toBe(expected.length);
}

describe.each(SEEDS.flatMap((seed) => REVISIONS.map((revision) => [revision, seed])))(
  'mask rev %i under random writes, seed %i',
  (revision, seed) => {
    const parts = PARTS.filter((part) => part.revision === revision);
    const part = parts[seed % parts.length].name;
    const board = makeBoard(part);
    const start = board.save();
    const targets = targetsOf(board.chip);
    const families = [...new Set(targets.map(({ family }) => family))];
    /** For each byte, a bit for each width that was tried, and 8 once a write was accepted. */
    const written = new Map<number, number>();
    const wrote = (address: number, size: number, accepted: boolean) => {
      for (let at = address; at < address + size; at++)
        written.set(at, (written.get(at) ?? 0) | size | (accepted ? 8 : 0));
    };

    test.each(families)('%s', (family) => {
      const random = new Random(seed * 1000 + families.indexOf(family) * 10 + revision);
      const busy = [family, random.pick(families), random.pick(families)];
      const { wiring, steps, middle } = makePlan(board.chip, targets, busy, random);
      board.restore(start);
      board.setWiring(wiring);
      for (const step of steps.slice(0, middle)) perform(board, step, { wrote });
      const snapshot = board.save();
      const rest = steps.slice(middle);
      const original = play(board, rest, targets, { wrote });

      board.restore(snapshot);
      expectSame(play(board, rest, targets, { slices: 3 }), original, 'restored, and sliced');

      const fresh = makeBoard(part);
      fresh.restore(structuredClone(snapshot));
      const { bus, pins } = fresh.chip.fabric;
      for (const net of pins.nets.values()) net.observe(() => {});
      const watched = targets.filter((target) => target.family === family).slice(0, 60);
      const look = () => watched.forEach(({ address, size }) => bus.peek(address, size));
      expectSame(play(fresh, rest, targets, { slices: 2, look }), original, 'in a fresh board, and observed');
    });

    test('every register was written, at every width', () => {
      const unwritten = ({ address, size }: Target) => {
        const marks = Array.from({ length: size }, (_, byte) => written.get(address + byte) ?? 0);
        return marks.reduce((all, mark) => all | mark) !== 15;
      };
      // A random write may have locked a register away. Its turn comes on a chip that is as new.
      for (const { address, size, name } of targets.filter(unwritten)) {
        board.restore(start);
        for (let gates = 0; gates < 7; gates++)
          board.chip.fabric.bus.write(SCGC1 + 4 * gates, 4, 0xffff_ffff);
        const value = name.startsWith('AXBS_PRS') ? 0x12_3045 : 0;
        perform(board, { kind: 'write', address, size, value, mask: ~0 }, { wrote });
      }
      expect(targets.length).toBeGreaterThan(1000);
      const refused = targets.filter(unwritten).map(({ name }) => name);
      // Any write to the MPU's error records, or to a DSPI's POPR, is a bus error.
      expect(refused.filter((name) => !/^(MPU_E[AD]R\d|SPI\d_POPR)$/.test(name))).toEqual([]);
    });
  },
);
