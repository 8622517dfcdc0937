import { zlibSync } from 'fflate';
import { describe, expect, it } from 'vitest';
import { lineOf, sampleImage } from '../../debug/inspect/testing/sample';
import { readFirmware } from '../read';
import { replaceSection, withSections } from '../testing/sections';
import { typeName } from './data-type';
import { readDebugInfo } from './debug-info';
import { locate } from './location';
import { joinPath, matchPaths } from './paths';

const image = sampleImage();
const info = readDebugInfo(image);
const MAIN = 'e2e/firmware/inspect/main.c';
const addressOf = (name: string) =>
  readFirmware(image).symbols.find((symbol) => symbol.name === name)?.address ?? NaN;

const withSection = (name: string, change: (content: Uint8Array) => Uint8Array, flags = 0) =>
  readDebugInfo(replaceSection(image, name, change, flags));

function compressed(content: Uint8Array, size = content.length, method = 1) {
  return Buffer.concat([new Uint8Array(Uint32Array.of(method, size, 1).buffer), zlibSync(content)]);
}

describe('lines', () => {
  it('go from a line to its code and back', () => {
    const line = lineOf('line: inlined');
    const found = info.addressesOfLine('INSPECT\\Main.c', line);
    expect(found).toEqual({ file: MAIN, line, addresses: [expect.any(Number)] });
    const address = found?.addresses[0] ?? NaN;
    expect(info.lineAt(address)).toMatchObject({ file: MAIN, line, start: address });
    expect(info.functionAt(address)).toMatchObject({
      name: 'leaf',
      start: addressOf('leaf'),
      inlined: [{ name: 'inlined', callSite: { file: MAIN, line: lineOf('line: leaf') } }],
    });
    expect(info.problems).toEqual([]);
  });

  it('move on to the next line with code', () => {
    const line = lineOf('void PendSV_Handler');
    expect(info.addressesOfLine('main.c', line - 1)).toEqual({
      file: MAIN,
      line,
      addresses: [addressOf('PendSV_Handler')],
    });
    expect(info.addressesOfLine('main.c', 9999)).toBeNull();
    expect(info.addressesOfLine('ain.c', 1)).toBeNull();
  });

  it('leave out what the linker discarded', () => {
    expect([info.lineAt(4), info.functionAt(4), info.callFrameAt(4)]).toEqual([null, null, null]);
    expect(info.files).not.toContain('firmware-support/uart.c');
  });

  it('take paths of any host', () => {
    expect(joinPath('C:\\work\\app\\', '..\\lib', '.\\uart.c')).toBe('C:/work/lib/uart.c');
    expect(joinPath('/build', 'D:\\sdk', 'a.h')).toBe('D:/sdk/a.h');
    expect(matchPaths(['a/main.c', 'main.c', 'b/main.c'], '/home/B/main.c')).toEqual(['b/main.c', 'main.c']);
  });
});

describe('files that are unusual or damaged', () => {
  it('has nothing to say of other formats', () => {
    const none = readDebugInfo(new TextEncoder().encode(':00000001FF\n'));
    expect([none.files, none.globals, none.lineAt(0), none.dataAt(0), none.problems]).toEqual([
      [],
      [],
      null,
      null,
      [],
    ]);
  });

  it('unpacks a compressed section', () => {
    expect(withSection('.debug_line', compressed, 0x800).rows).toEqual(info.rows);
  });

  it.each([
    [2 ** 31, 1, 'more than 64 MiB'],
    [10, 1, 'more than its stated size'],
    [10, 2, 'not by zlib'],
  ])('refuses one of size %i and method %i', (size, method, cause) => {
    const refused = withSection('.debug_line', (content) => compressed(content, size, method), 0x800);
    expect(refused.problems).toEqual([]);
    expect(refused.rows).toEqual([]);
    expect(refused.problems[0]).toContain(cause);
    expect(refused.functionAt(addressOf('leaf'))?.name).toBe('leaf');
  });

  it('keeps the units before a cut', () => {
    const cut = withSection('.debug_info', (content) => content.subarray(0, content.length - 9));
    expect(cut.files).toContain(MAIN);
    expect(cut.problems).toEqual(['Part of .debug_info cannot be read: it ends too early.']);
  });

  it('ends on types that are made of themselves', () => {
    // Abbreviations: a unit, then a typedef and a pointer, each with a reference to a type; and a variable.
    const abbreviations = [1, 0x11, 1, 0, 0, 2, 0x16, 0, 0x49, 0x11, 0, 0, 3, 0x0f, 0, 0x49, 0x11, 0, 0];
    abbreviations.push(4, 0x34, 0, 3, 8, 0x49, 0x11, 0x1c, 0x0b, 0, 0, 0);
    const entries = [1, 2, 12, 3, 14, 4, 97, 0, 12, 0, 4, 98, 0, 14, 0, 0];
    const unit = [7 + entries.length, 0, 0, 0, 4, 0, 0, 0, 0, 0, 4, ...entries];
    const cyclic = readDebugInfo(withSections(image, { abbrev: abbreviations, info: unit }));
    expect(cyclic.globals.map(({ type }) => typeName(type()))).toEqual(['?', `… ${'*'.repeat(32)}`]);
    expect(cyclic.problems).toContain('A type cannot be read: it is made of itself.');
  });
});

describe('location expressions', () => {
  const frame = {
    pc: 0,
    cfa: 0x2000_0100,
    register: (number: number) => (number < 4 ? null : 0x10 * number),
    read: () => Uint8Array.of(0xcd, 0xab),
  };
  const place = (...code: number[]) => locate(Uint8Array.from(code), { frame, frameBase: () => frame.cfa });

  it('work out addresses and values', () => {
    expect(place(0x91, 0x7c)).toEqual({ kind: 'memory', address: 0x2000_00fc });
    // (r5 + 1) * 3 - 2, as a value.
    expect(place(0x75, 1, 0x33, 0x1e, 0x32, 0x1c, 0x9f)).toMatchObject({ bits: 241n });
  });

  it('join pieces, and know which are lost', () => {
    // A byte of R4, a byte of R0, and two bytes of memory.
    expect(place(0x54, 0x93, 1, 0x50, 0x93, 1, 0x9c, 0x93, 2)).toEqual({
      kind: 'bits',
      bits: 0xabcd_0040n,
      known: 0xffff_00ffn,
    });
  });

  it('do not loop for ever', () => expect(() => place(0x2f, 0xfd, 0xff)).toThrow('no end'));
});
