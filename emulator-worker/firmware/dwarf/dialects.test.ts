// The ways in which IAR, Keil and CodeWarrior depart from GCC, each in a few bytes written for this test.
import { expect, it } from 'vitest';
import { sampleImage } from '../../debug/inspect/testing/sample';
import { withSections } from '../testing/sections';
import { readDebugInfo } from './debug-info';

/** Any place in the sample's code. */
const START = 0x420;
const SP = 0x2000_0100;

const word = (value: number) => [...new Uint8Array(Uint32Array.of(value).buffer)];
const text = (value: string) => [...Buffer.from(value), 0];
const record = (...bytes: number[]) => [...word(bytes.length), ...bytes];

/** Register N holds N, and a word of memory holds its own address. */
const frameAt = (pc: number) => ({
  pc,
  cfa: null,
  register: (number: number) => (number === 13 ? SP : number),
  read: (address: number) => Uint8Array.from(word(address)),
});

const ABBREVIATIONS = [
  // A unit, with its producer and first address.
  ...[1, 0x11, 1, 0x25, 8, 0x11, 1, 0, 0],
  // A function, with its name and two addresses.
  ...[2, 0x2e, 1, 3, 8, 0x11, 1, 0x12, 1, 0, 0],
  // A variable, with its name, type and location list.
  ...[3, 0x34, 0, 3, 8, 0x49, 0x11, 2, 6, 0, 0],
  // A base type, with its name, size and encoding.
  ...[4, 0x24, 0, 3, 8, 0x0b, 0x0b, 0x3e, 0x0b, 0, 0],
  0,
];

/** A function of 16 bytes, whose one local is in R5 between two addresses of a location list. */
function program({ producer = '', thumb = 0, typeSize = 4, from = 4 }) {
  const head = [3, 0, ...word(0), 4, 1, ...text(producer), ...word(START)];
  const info = record(
    ...head,
    ...[4, ...text('type'), typeSize, 5],
    ...[2, ...text('work'), ...word(START + thumb), ...word(START + 16 + thumb)],
    ...[3, ...text('local'), 4 + head.length, ...word(0), 0, 0],
  );
  const list = [...word(from), ...word(from + 4), 1, 0, 0x55, ...word(0), ...word(0)];
  // The sample has no .debug_loc, so another section takes that name.
  const file = Buffer.from(withSections(sampleImage(), { abbrev: ABBREVIATIONS, info, loclists: list }));
  file.write('.debug_loc\0', file.indexOf('.debug_loclists'));
  return readDebugInfo(new Uint8Array(file));
}

it.each([
  ['GNU C17', 4],
  ['ARM C/C++ Compiler, 5.06', START + 4],
])('reads a location list as %s writes it', (producer, from) => {
  const info = program({ producer, from });
  const places = [2, 4, 8].map((offset) => info.localsAt(START + offset)[0].place(frameAt(START + offset)));
  // R6 follows, for a value of two words.
  expect(places).toMatchObject([{ known: 0n }, { bits: 0x6_0000_0005n }, { known: 0n }]);
  expect(info.problems).toEqual([]);
});

it('takes a base type of no size as void', () => {
  const kinds = [0, 4].map((typeSize) => program({ typeSize }).localsAt(START)[0].type().kind);
  expect(kinds).toEqual(['void', 'integer']);
});

it('clears the Thumb bit of a function and of a line', () => {
  const info = program({ thumb: 1 });
  expect([info.functionAt(START)?.start, info.functionAt(START + 16)]).toEqual([START, null]);

  const header = record(1, 1, 0, 1, 10, ...[0, 1, 1, 1, 1, 0, 0, 0, 1], 0, ...text('a.c'), 0, 0, 0, 0);
  // Set the address, advance the line by 6, add a row, advance the address by 8, and end.
  const line = record(2, 0, ...header, 0, 5, 2, ...word(START + 1), 3, 6, 1, 2, 8, 0, 1, 1);
  const lines = readDebugInfo(withSections(sampleImage(), { line }));
  expect([lines.lineAt(START), lines.lineAt(START + 8)]).toMatchObject([{ line: 7, start: START }, null]);
});

function callFrames(augmentation: string, dataFactor: number, code: number[]) {
  const common = record(...word(-1), 3, ...text(augmentation), 2, dataFactor, 14, 0x0c, 13, 0);
  const frame = [...common, ...record(...word(0), ...word(START + 1), ...word(16), ...code)];
  return readDebugInfo(withSections(sampleImage(), { frame }));
}

it("reads Keil's call frames, which have an augmentation", () => {
  // After one instruction the frame has 8 bytes, with LR at its top. The factor is -4.
  const info = callFrames('armcc+', 0x7c, [0x41, 0x0e, 8, 0x8e, 1]);
  const [before, after] = [START, START + 2].map((pc) =>
    info.callFrameAt(pc)?.unwind(frameAt(pc))?.slice(13),
  );
  expect([before, after]).toEqual([
    [SP, 14, 14],
    [SP + 8, SP + 4, SP + 4],
  ]);
  expect(info.callFrameAt(START)?.bodyOnly).toBe(false);
});

it("reads CodeWarrior's, which describe only the body, with -4 as an unsigned number", () => {
  const described = callFrames('', 1, [0x0e, 8, 0x8e, 0xfc, 0xff, 0xff, 0xff, 0x0f]).callFrameAt(START);
  expect(described?.bodyOnly).toBe(true);
  expect(described?.unwind(frameAt(START))?.slice(13)).toEqual([SP + 8, SP + 4, SP + 4]);
});
