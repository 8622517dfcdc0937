import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Board } from '../../emulator-worker/board/board';
import { Inspector } from '../../emulator-worker/debug/inspect';
import { expectSample, stopped } from '../../emulator-worker/debug/inspect/testing/sample';
import { compareCallStacks } from '../../emulator-worker/debug/inspect/testing/shadow-stack';
import { readDebugInfo, readFirmware, toMinimalElf } from '../../emulator-worker/firmware';
import { compile, DEMOS, EXTRAS, SAMPLES } from './images';

it.each(SAMPLES)('variables and calls are as the source has them: $name', ({ path }) => {
  const { info, inspector } = stopped(readFileSync(path()));
  expectSample(inspector);
  expect(info.problems).toEqual([]);
});

it.each([2, 5])('C++ classes are as the source has them, in DWARF %i', (version) => {
  const { path } = compile('e2e/references/classes.cpp', `-gdwarf-${version} -O0 -fno-rtti -fno-exceptions`);
  const { inspector } = stopped(readFileSync(path()));
  expect(inspector.callStack().map((frame) => frame.function)).toEqual([
    'stop_here',
    'shapes::Square::area',
    'main',
    'Reset_Handler',
  ]);
  const texts = ['this->initial', 'sides', 'edge * scale', 'shapes::Shape::made'].map(
    (text) => inspector.evaluate(text, 1).text,
  );
  expect(texts).toEqual(["113 'q'", '4', '42', '3']);
  expect(inspector.evaluate('scale', 1).text).toBe('7');
  expect(inspector.locals(2)).toMatchObject([{ name: 'square', type: 'shapes::Square', childCount: 4 }]);
});

it.each([...DEMOS, ...EXTRAS])('call stacks match the calls that were made: $name', ({ name, path }) => {
  const file = readFileSync(path());
  const bare = toMinimalElf(readFirmware(file));
  const ways = { 'debug data': [file, file], symbols: [file, bare], 'code alone': [bare, bare] };
  const results = Object.entries(ways).map(([way, [firmware, described]]) => {
    const board = new Board({ firmware });
    return { way, ...compareCallStacks(board, new Inspector(board, readDebugInfo(described)), 40_000) };
  });
  console.log(
    `${name}: ${results.map(({ way, same, lost, short, wrong }) => `${way}: ${same} same, ${lost} lost, ${short.length} short, ${wrong.length} wrong`).join('; ')}`,
  );
  expect(results[0].same).toBeGreaterThan(0);
  expect(results.flatMap(({ way, wrong }) => wrong.slice(0, 3).map((text) => `${way} ${text}`))).toEqual([]);
  expect(results[0].short.length, results[0].short.slice(0, 3).join('\n')).toBeLessThan(results[0].same / 20);
});
