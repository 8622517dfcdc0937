import { readFileSync } from 'node:fs';
import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Board } from '../../board/board';
import { readDebugInfo, readFirmware, toMinimalElf } from '../../firmware';
import { readSections } from '../../firmware/elf';
import { Inspector } from './inspector';
import { expectSample, GLOBALS, lineOf, sampleImage, stopped } from './testing/sample';
import { compareCallStacks } from './testing/shadow-stack';

const image = sampleImage();
const { board, inspector } = stopped(image);
const NO_INFO = readDebugInfo(new Uint8Array(0));
const addressOf = (name: string) => board.symbol(name)?.address ?? NaN;

describe('variables', () => {
  it('shows globals, locals, and the calls through two exceptions', () => expectSample(inspector));

  it('says what is optimised out', () => {
    expect(inspector.evaluate('unused', 5)).toMatchObject({ text: '<optimised out>', error: false });
    expect(inspector.evaluate('unused + 1', 5)).toMatchObject({
      text: 'It is optimised out here.',
      error: true,
    });
    expect(inspector.evaluate('$r0', 5).text).toBe('<optimised out>');
  });

  it('filters globals, and gives their places', () => {
    expect(inspector.globals('SAMP')).toMatchObject([
      { name: 'samples', address: addressOf('samples'), size: 600, childCount: 300 },
    ]);
  });

  it('pages children, whose expressions give the same values', () => {
    expect(inspector.children('samples', 0, 298, 10).map(({ name, text }) => [name, text])).toEqual([
      ['[298]', '0'],
      ['[299]', '77'],
    ]);
    const parents = [
      'packet',
      'grid',
      'flags',
      'ring[0].next',
      '*ring[0].next',
      '&grid',
      'greeting',
      'SIM_SCGC5',
    ];
    for (const parent of parents) {
      const children = inspector.children(parent);
      expect(children, parent).not.toEqual([]);
      for (const child of children)
        expect({ ...inspector.evaluate(child.expression), name: child.name }).toEqual(child);
    }
    expect(inspector.evaluate('(struct node *)0').hasChildren).toBe(false);
  });

  it('shows symbols as numbers without debug data', () => {
    expect(new Inspector(board, NO_INFO).evaluate('small')).toMatchObject({ type: 'uint8_t', text: '249' });
  });

  it('changes nothing, and gives plain data', () => {
    const before = board.save();
    const seen = [
      inspector.globals(),
      inspector.callStack(),
      inspector.children('UART0_S1'),
      inspector.evaluate('UART0_D'),
      inspector.disassemble(0x400, 50),
    ];
    expect(structuredClone(seen)).toStrictEqual(seen);
    expect(isDeepStrictEqual(board.save(), before)).toBe(true);
  });
});

describe('expressions', () => {
  it.each([
    ['1 + 2 * 3 - 010', '-1'],
    ['(1 + 2) * 3 << 1', '18'],
    ['-7 / 2', '-3'],
    ['-1 < 1u', '0'],
    ['0xFFFFFFFF + 1', '0'],
    ['~small & 0xF', '6'],
    ['1.5e1 / 2', '7.5'],
    ["letter == 'k' && !0", '1'],
    ['big >> 56', '254'],
    ['(uint8_t)small', '249'],
    ['(unsigned short)-1', '65535'],
    ['(State)5', 'BUSY'],
    ['sizeof(Point) + sizeof grid', '16'],
    ['*(samples + 299)', '77'],
    ['&ring[1] - ring', '1'],
    ['((Point *)&packet.word)->y', '4386'],
    ['*(const uint32_t *)0', String(0x2000_4000)],
    ["'main.c'::small", '-7'],
    ['$xpsr & 0x1FF', '14'],
    ['SIM_SCGC5', '0x00040180'],
    ['SIM_SCGC4.VREF', '1'],
    ['&PORTC_PCR5', '0x4004B014'],
  ])('%s is %s', (expression, text) => expect(inspector.evaluate(expression).text).toBe(text));

  it.each([
    ['', 'ends too early'],
    ['small small', 'not expected'],
    ['small = 1', 'not expected'],
    ['missing', 'Nothing is named missing'],
    ['constructor', 'Nothing is named'],
    ['packet.z', 'no member z'],
    ['*small', 'not a pointer'],
    ['&flags.trim', 'no address'],
    ['1 / 0', 'by zero'],
    ['*(int *)0x30000000', 'nothing at 0x30000000'],
    ['$r16', 'no register'],
    ['09', 'not a number'],
    ['packet + 1', 'not a number'],
    ['('.repeat(1001), 'at most 1000'],
    ['('.repeat(1000), 'ends too early'],
  ])('refuses bad expression %#', (expression, text) => {
    expect(inspector.evaluate(expression)).toMatchObject({
      error: true,
      text: expect.stringContaining(text),
    });
  });

  it('answers any sequence of tokens', () => {
    const token = fc.constantFrom(
      ...'( ) [ ] * & - . -> :: + / << == 0 1e999 2.5 99999999999 int void ring next grid main $pc sizeof'.split(
        ' ',
      ),
    );
    const answers = (tokens: string[]) => inspector.evaluate(tokens.join(' ')).text !== '';
    fc.assert(fc.property(fc.array(token, { maxLength: 6 }), answers), { seed: 5, numRuns: 500 });
  });
});

describe('call stacks', () => {
  const tasks = new Uint8Array(readFileSync('public/demos/tasks/tasks.elf'));

  it.each([
    ['debug data', true],
    ['symbols alone', false],
  ])('match the calls that were made, with %s', (_, described) => {
    const running = new Board({ firmware: tasks });
    const { same, short, wrong } = compareCallStacks(
      running,
      new Inspector(running, described ? readDebugInfo(tasks) : NO_INFO),
      400_000,
    );
    expect(wrong).toEqual([]);
    expect(same).toBeGreaterThan(300);
    // The first task switch abandons main's stack, and discards the EXC_RETURN that leads to it.
    expect(short.length).toBeLessThan(same / 10);
  });

  it('are right where the debug data or the symbols mislead', () => {
    const firmware = readFileSync('e2e/firmware/unwinding/unwinding.elf');
    const running = new Board({ firmware });
    const result = compareCallStacks(running, new Inspector(running, readDebugInfo(firmware)), 2000);
    expect(result).toMatchObject({ wrong: [], short: [] });
    expect(running.readWord('sink')).toBe(6);
  });

  it('are found from the code alone', () => {
    const bare = new Board({ firmware: toMinimalElf(readFirmware(image)) });
    bare.restore(board.save());
    const addresses = (from: Inspector) =>
      from
        .callStack()
        .filter(({ inlined }) => !inlined)
        .map(({ address }) => address);
    expect(addresses(new Inspector(bare, NO_INFO))).toEqual(addresses(inspector));
  });
});

describe('listings', () => {
  it('have labels, lines and branch targets', () => {
    const lines = inspector.disassemble(addressOf('PendSV_Handler'), 12);
    expect(lines[0]).toMatchObject({
      label: 'PendSV_Handler',
      line: lineOf('void PendSV_Handler'),
      kind: 'instruction',
    });
    expect(lines.find(({ text }) => text.startsWith('bl '))).toMatchObject({
      comment: '<stop_here>',
      target: addressOf('stop_here'),
    });
    const load = lines.find(({ text }) => text.includes('[pc'));
    expect(load?.comment).toMatch(/<sink>$/);
    expect(lines.find(({ address }) => address === load?.target)).toMatchObject({
      kind: 'data',
      text: `.word 0x${addressOf('sink').toString(16)}`,
    });
  });

  it('start before an address', () => {
    const lines = inspector.disassemble(addressOf('leaf'), 20);
    expect(inspector.disassemble(lines[12].address, 10, 5)).toEqual(lines.slice(7, 17));
  });

  it('mark where there is no memory', () => {
    expect(inspector.disassemble(0xffff_fffc, 5).map(({ kind }) => kind)).toEqual(['unmapped', 'unmapped']);
  });
});

it('gives less, and never throws, when the debug data is damaged', () => {
  const sections = readSections(image).filter(
    ({ type, flags, size }) => type === 1 && (flags & 2) === 0 && size > 100,
  );
  const change = fc.tuple(
    fc.constantFrom(...sections),
    fc.nat(),
    fc.oneof(fc.nat(255), fc.constantFrom(0, 1, 0x80, 0xff)),
  );
  let noticed = 0;
  const survives = (changes: [(typeof sections)[number], number, number][]) => {
    const damaged = image.slice();
    // The sample's own unit comes first in each section.
    for (const [{ offset, size }, at, byte] of changes) damaged[offset + (at % Math.min(size, 2500))] = byte;
    const info = readDebugInfo(damaged);
    const looking = new Inspector(board, info);
    looking
      .callStack()
      .slice(0, 12)
      .forEach((_, frame) => looking.locals(frame));
    for (const { expression } of looking.globals()) looking.children(expression, 0, 0, 3);
    for (const [expression] of GLOBALS) looking.evaluate(expression);
    looking.disassemble(addressOf('leaf'), 10);
    info.addressesOfLine('main.c', 80);
    info.afterPrologue(addressOf('leaf'));
    if (info.problems.length > 0) noticed++;
  };
  fc.assert(fc.property(fc.array(change, { minLength: 1, maxLength: 12, size: 'max' }), survives), {
    seed: 5,
    numRuns: 40,
  });
  expect(noticed).toBeGreaterThan(5);
});
