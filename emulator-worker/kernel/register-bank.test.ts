import { expect, test, vi } from 'vitest';
import { Context, Kernel, RegisterBank } from '.';

const outcome = () => ({ stableUntil: Infinity, disturbed: false });

const LAYOUT = {
  WORD: {
    at: 0,
    size: 4,
    reset: 0x1100_0000,
    writable: 0x00ff_ffff,
    fields: { LOW: [0, 4], FLAGS: [8, 4], TOP: [24, 8] },
  },
  BYTEn: {
    at: [
      ['BYTE0', 4],
      ['BYTE1', 5],
    ],
    size: 1,
    reset: 0,
    writable: 0xff,
    writeOnly: 0x80,
    fields: {},
  },
  HALF: { at: 8, size: 2, reset: 0, writable: 0xffff, fields: {} },
  OTHER: { at: 8, size: 2, reset: 7, writable: 0xffff, fields: {}, alternate: true },
} as const;

function bench() {
  const bank = new RegisterBank('TEST', LAYOUT);
  return { bank, ...bank.registers };
}

test('a narrow access touches only its lanes, and read-only bits stay', () => {
  const { bank, WORD } = bench();
  bank.write(0, 4, 0xffff_ffff);
  bank.write(1, 1, 0x22);
  bank.write(2, 2, 0x4433);
  expect([bank.read(0, 4, outcome()), bank.read(2, 2, outcome()), bank.read(1, 1, outcome())]).toEqual([
    0x1133_22ff, 0x1133, 0x22,
  ]);
  expect([WORD.LOW, WORD.FLAGS, WORD.TOP]).toEqual([15, 2, 0x11]);
});

test('a wide access covers narrow registers from the lowest up; holes and write-only bits read zero', () => {
  const { bank, BYTEn } = bench();
  const seen: number[] = [];
  BYTEn.forEach((register) => register.onWrite(({ written }) => seen.push(written)));
  bank.write(4, 4, 0x4433_8211);
  expect([seen, bank.read(4, 4, outcome()), bank.covers(6, 2)]).toEqual([[0x11, 0x82], 0x0211, false]);
});

test('flags clear by a one or by a zero, only in the lanes written, and are never set', () => {
  const { bank, WORD } = bench();
  WORD.writeOneToClear('FLAGS').writeZeroToClear('LOW');
  WORD.FLAGS = WORD.LOW = 0b0011;
  bank.write(1, 1, 0b0101);
  expect([WORD.FLAGS, WORD.LOW]).toEqual([0b0010, 0b0011]);
  bank.write(0, 1, 0b0101);
  expect([WORD.FLAGS, WORD.LOW]).toEqual([0b0010, 0b0001]);
});

test('a write-once field is spent by a write to its lane, in snapshots too, until a reset', () => {
  const { bank, WORD } = bench();
  WORD.writeOnce('FLAGS');
  bank.write(0, 1, 1);
  bank.write(0, 2, 0x0302);
  const saved = bank.save();
  bank.reset();
  bank.write(1, 1, 9);
  expect(WORD.FLAGS).toBe(9);
  bank.reset();
  bank.restore(saved);
  bank.write(0, 2, 0x0504);
  expect([WORD.FLAGS, WORD.LOW]).toEqual([3, 4]);
});

test('a guard limits a write, or hides it from listeners', () => {
  const { bank, HALF } = bench();
  const listener = vi.fn();
  HALF.guard(({ written }) => (written & 1 ? 0xff : 0)).onWrite(listener);
  bank.write(8, 2, 0x1235);
  bank.write(8, 2, 0x4444);
  expect(HALF.value).toBe(0x35);
  expect(listener.mock.calls).toEqual([[{ written: 0x1235, lanes: 0xffff, previous: 0 }]]);
});

test('a peek has no side effect', () => {
  const { bank, HALF } = bench();
  HALF.onRead(() => HALF.value++);
  expect([
    bank.read(8, 2, null),
    bank.read(8, 2, outcome()),
    bank.read(8, 2, null),
    bank.read(8, 2, null),
  ]).toEqual([0, 0, 1, 1]);
});

test('a read that clears a flag promises nothing, and the next one does', () => {
  const { bank, HALF } = bench();
  HALF.onRead(() => (HALF.value = 0), { repeatable: (value) => value === 0 });
  HALF.value = 1;
  const outcomes = [outcome(), outcome()];
  expect(outcomes.map((each) => bank.read(8, 2, each))).toEqual([1, 0]);
  expect(outcomes.map(({ stableUntil }) => stableUntil)).toEqual([0, Infinity]);
});

test('a read tells how long it would repeat', () => {
  const { bank, WORD, BYTEn, HALF } = bench();
  const until = (offset: number) => {
    const read = outcome();
    bank.read(offset, 1, read);
    return read.stableUntil;
  };
  WORD.compute(
    () => 1,
    () => 500,
  );
  BYTEn[0].compute(() => 1);
  BYTEn[1].onRead(() => {});
  HALF.onRead(() => {}, { repeatable: true });
  expect([0, 4, 5, 8].map(until)).toEqual([500, 0, 0, Infinity]);
});

test('an alternate register is reached only by redirection', () => {
  const { bank, WORD, HALF, OTHER } = bench();
  HALF.redirect(() => (WORD.LOW ? OTHER : null));
  bank.write(8, 2, 3);
  WORD.LOW = 1;
  expect([bank.read(8, 2, outcome()), HALF.value]).toEqual([7, 3]);
});

test('a reset clears only the banks that it is deep enough for', () => {
  const context = new Context(new Kernel(), 'TEST');
  const bank = context.bank(LAYOUT, 'power-on');
  bank.write(8, 2, 3);
  const after = (['wakeup', 'system', 'power-on'] as const).map(
    (kind) => (context.clear(kind), bank.read(8, 2, outcome())),
  );
  expect(after).toEqual([3, 3, 0]);
});
