import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { DEFAULT_WIRING } from '../../board';
import { readScenario } from '../../formats/scenario/read';
import { record } from './record';
import { rehearse } from './rehearse';
import { MAX_ANSWER_LINES, stepsOf } from './steps';
import { recordedTest, use } from './testing/user';
import { Transcript } from './transcript';

const image = (demo) => readFileSync(`public/demos/${demo}/${demo}.elf`);
const stepsIn = (text) => readScenario(Buffer.from(text)).steps;
const texts = (steps, kind) => steps.filter((step) => step.kind === kind).map((step) => step.text);

function open(demo) {
  const user = use(image(demo), `my ${demo}.elf`);
  user.runTo(0.0503217);
  return user;
}

test('keys become lines, a drag its last value, and answers are waited for', () => {
  const { openBoard, type } = open('shell');
  const slider = DEFAULT_WIRING.devices.find(({ type }) => type === 'slider').id;
  type('echo a: "b" #c\r');
  for (const volts of [0.5, 1, 3.3]) {
    openBoard.board.setControl(slider, 'volts', volts);
    openBoard.run(0.01);
  }
  type('adc\r');
  openBoard.board.reset();
  openBoard.run(0.05);
  const { name, drafts, files, omissions } = record(openBoard);
  const steps = stepsIn(drafts[0]);
  expect([name, ...files.keys(), ...omissions]).toEqual([
    'my-shell.scenario.yaml',
    'my-shell.elf',
    'my-shell.board.yaml',
  ]);
  expect(texts(steps, 'write-serial')).toEqual(['echo a: "b" #c\r', 'adc\r']);
  expect(steps.filter(({ kind }) => kind === 'set-control')).toMatchObject([{ value: '3.3' }]);
  expect(texts(steps, 'wait-serial').slice(-2)).toEqual(['K10 shell. Type "help" for the commands.', 'k10>']);
  expect(drafts[0]).toContain('PTB0 4095 of 4095');
  expect(drafts.map((draft) => rehearse(draft, files).failure)).toEqual([null, null]);
  expect(rehearse(drafts[0].replace('value: 3.3', 'value: 1'), files).failure).toMatch(
    /^Line \d+ expects "PTB0 4095/,
  );
});

test('the exact draft repeats an answer that depends on the time', () => {
  const { openBoard, type } = open('shell');
  for (let round = 0; round < 8; round++) type('uptime\r');
  const { drafts, files } = record(openBoard);
  expect(texts(stepsIn(drafts[1]), 'wait-serial').filter((text) => text.startsWith('Up for'))).toHaveLength(
    8,
  );
  expect(rehearse(drafts[1], files).failure).toBeNull();
});

test('a recording ends at the moment shown, and says what no step can do', () => {
  const { openBoard } = open('button');
  openBoard.board.setPin('PTE26', 0);
  openBoard.board.writeMemory(0x2000_0000, Uint8Array.of(0));
  openBoard.run(0.05);
  const moment = openBoard.board.picoseconds;
  openBoard.run(0.01);
  openBoard.board.setPin('PTD7', 0);
  openBoard.run(0.05);
  expect(record(openBoard).drafts[0]).toContain('PTD7 pressed (1)');
  openBoard.history.travelTo(moment);
  const { drafts, files, omissions } = record(openBoard);
  expect(stepsIn(drafts[0]).slice(-2)).toMatchObject([
    { text: 'PTE26 pressed (1)' },
    { kind: 'wait-until', time: 101n * 10n ** 9n },
  ]);
  expect(omissions).toEqual([expect.stringContaining('edited by hand')]);
  expect(rehearse(drafts[0], files).failure).toBeNull();
});

test('an echo is told from the same text in output that no step has read', () => {
  const printed = [...Buffer.from('banner\raa\na')].map((byte, index) => ({
    byte,
    picoseconds: index < 10 ? 1n : 3n,
  }));
  const typing = { picoseconds: 2n, step: { kind: 'write-serial', text: 'a' } };
  const steps = stepsOf([typing], new Transcript(printed), 4n, true);
  expect(steps.filter(({ kind }) => kind === 'wait-serial')).toEqual([
    { kind: 'wait-serial', text: 'banner' },
    { kind: 'wait-serial', text: 'a', times: 3 },
  ]);
});

test('a recording runs to its end and checks the blinking, so it fails on other firmware', () => {
  const { openBoard, runTo } = open('blink');
  runTo(3);
  const { text, files, failure } = recordedTest(openBoard);
  expect(failure).toBeNull();
  // Each of four LEDs is lit, which is low, for 250 ms in turn.
  expect(text).toMatch(/expect-pwm: \{ pin: PTA11, hz: 1, duty: 0.75,.*wait-until: 3s\n$/s);
  files.set('my-blink.elf', image('shell'));
  expect(rehearse(text.replace(/.*wait-serial.*\n/g, ''), files).failure).toMatch(
    /^Line \d+ expects 0, but gets 1/,
  );
});

test('a long answer is cut short, colours are left out, and a late line gets its timeout', () => {
  const lines = Array.from({ length: 40 }, (_, index) => `\x1b[31mline ${index}.\x1b[0m\r\n`);
  const printed = lines.flatMap((line, index) =>
    [...Buffer.from(line)].map((byte) => ({ byte, picoseconds: BigInt(index + 1) * 10n ** 12n })),
  );
  const steps = stepsOf([], new Transcript(printed), 50n * 10n ** 12n, false);
  expect(steps).toHaveLength(MAX_ANSWER_LINES + 1);
  expect(steps[0]).toEqual({ kind: 'wait-serial', text: 'line 0.' });
  expect(steps.at(-2)).toEqual({ kind: 'wait-serial', text: 'line 39.', timeout: 59n * 10n ** 12n });
});
