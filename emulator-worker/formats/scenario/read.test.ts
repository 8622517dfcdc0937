import fc from 'fast-check';
import { expect, it } from 'vitest';
import { looksLikeScenario, readScenario } from './read';
import { STEPS } from './steps';
import { writeScenario } from './write';

const read = (text) => readScenario(Buffer.from(text));
const withSteps = (...steps) => `firmware: a.elf\nsteps:\n${steps.map((step) => `  - ${step}\n`).join('')}`;
const withoutLines = ({ steps, ...rest }) => ({
  ...rest,
  steps: steps.map((step) => ({ ...step, line: undefined })),
});

// Version 1, with every step. Each later release must read it.
const EVERY_STEP = `version: 1
name: grüßt
firmware: build/app.elf
part: MK10DX256Z
crystal: 8MHz
board: board.yaml
uart: 3
timeout: 2.5s
steps:
  - delay: 150ms
  - wait-serial: 1.50
    name: a label
  - wait-pattern: { pattern: '^\\d+$', timeout: 1us }
  - write-serial: [1, 0xff]
  - forbid-serial: { text: "no\\r\\n", for: 1s }
  - set-pin: { pin: PTB0, value: 1.65V }
  - expect-pin: { part-id: mcu, pin: PTA11, expected: 1 }
  - expect-pwm: { pin: PTC1, hz: 1kHz, duty: 40%, tolerance: 0.05 }
  - set-control: { part-id: knob, control: turn, value: -3 }
  - expect-device: { part-id: motor, reading: rpm, min: 1, max: 2 }
  - send-can: 12a#dead
  - expect-can: 100#*
  - expect-variable: { symbol: count, value: 0x10 }
  - expect-diagnostic: fault
  - forbid-diagnostic: any
  - expect-exit: 0
  - reset
  - power-cycle:
  - take-screenshot: { part-id: oled, save-to: a.png, compare-with: b.png }
  - wait-until: 5s
  - expect-edges: { pin: PTA10, min: 4 }
`;

it('reads every step, and keeps text as it was typed', () => {
  const { steps, ...settings } = read(EVERY_STEP);
  expect(settings).toMatchObject({ name: 'grüßt', crystal: 8e6, uart: 3, timeout: 2_500_000_000_000n });
  expect(steps.map(({ kind }) => kind).sort()).toEqual(Object.keys(STEPS).sort());
  expect(steps.slice(0, 11)).toMatchObject([
    { time: 150_000_000_000n, line: 10 },
    { text: '1.50', label: 'a label', line: 11 },
    { pattern: '^\\d+$', timeout: 1_000_000n, line: 13 },
    { text: [1, 255] },
    { text: 'no\r\n' },
    { value: { volts: 1.65 } },
    { value: 1 },
    { hz: 1000, duty: 0.4, tolerance: 0.05 },
    { value: '-3' },
    { min: 1, max: 2 },
    { frame: '12A#DEAD' },
  ]);
});

it.each([
  ['a byte-order mark', (text) => Buffer.from(`\ufeff${text}`)],
  ['CRLF', (text) => Buffer.from(text.replaceAll('\n', '\r\n'))],
  ['UTF-16', (text) => Buffer.from(`\ufeff${text.replaceAll('\n', '\r\n')}`, 'utf16le')],
  ['big-endian UTF-16 with no mark', (text) => Buffer.from(text, 'utf16le').swap16()],
  ['capitals', (text) => Buffer.from(text.replace(/^( {2}- )?[a-z-]+:/gm, (key) => key.toUpperCase()))],
])('reads a file with %s the same', (_, save) => {
  expect(readScenario(save(EVERY_STEP))).toEqual(read(EVERY_STEP));
  expect(looksLikeScenario(save(EVERY_STEP))).toBe(true);
});

it('writes what it reads', () => {
  const scenario = read(EVERY_STEP);
  expect(withoutLines(read(writeScenario(scenario)))).toEqual(withoutLines(scenario));
  const unit = fc.constantFrom(
    ...'a1 #:-"\'\\{[*&~\r\n\t\0\x1a\x7f\x85\u00a0\u2028\ufeffé😀',
    'null',
    'true',
  );
  fc.assert(
    fc.property(fc.string({ unit, minLength: 1 }), fc.bigInt(0n, 10n ** 16n), (text, time) => {
      const steps = [
        { kind: 'write-serial', text },
        { kind: 'wait-serial', text, timeout: time },
      ] as const;
      expect(read(writeScenario({ firmware: 'a.elf', steps })).steps).toMatchObject(steps);
    }),
    { seed: 9, numRuns: 200 },
  );
});

it.each([
  ['wait-serail: x', 'Unknown step "wait-serail". The nearest is wait-serial.'],
  ['expect-pin: { pin: PTA1, valeu: 1 }', 'The nearest is value.'],
  ['expect-pin: { pin: PTX11, value: 1 }', 'Unknown pin'],
  ['expect-pin: { pin: PTA1, value: 1, expected: 0 }', 'given twice'],
  ['expect-pin: { pin: PTA1 }', '"value" of expect-pin is missing'],
  ['expect-pwm: { pin: PTA1 }', 'needs hz or duty'],
  ['expect-pwm: { pin: PTA1, hz: 1, tolerance: 1 }', '5%'],
  ['expect-variable: { name: a }', 'needs value or min or max'],
  ['expect-diagnostic: clock-gat', 'The nearest is clock-gate.'],
  ['forbid-diagnostic: [any, falt]', 'The nearest is fault.'],
  ['forbid-diagnostic: []', 'needs a code'],
  ['expect-edges: { pin: PTA1 }', 'needs min or max'],
  ['wait-serial: { text: a, times: 0 }', 'a whole number from 1'],
  ['wait-serial: !ERROR duty', 'YAML takes "!ERROR" for a tag'],
  ['wait-serial: Temp: 25', 'put it in quotes: wait-serial: "Temp: 25"'],
  ['wait-serial: #1', 'A # begins a comment'],
  ['wait-serial: [OK]', 'If the brackets are text'],
  ['wait-serial: [OK] done', 'put it in quotes: wait-serial: "[OK] done"'],
  ['wait-serial: *ready', 'If it is text, put it in quotes'],
  ['wait-serial: > go', 'put it in quotes: wait-serial: "> go"'],
  ['wait-serial: { text: a, b }', 'Unknown key of wait-serial "b"'],
  ['delay: 100', 'a time with its unit'],
  ['wait-serial:', 'some text'],
  ['write-serial: [256]', 'bytes from 0 to 255'],
  ['reset: false', 'takes nothing'],
  ['{ delay: 1s, reset: true }', 'stands beside delay'],
  ['send-can: 800#00', 'at most 7FF'],
  ['take-screenshot: a.elf', 'ends in .png'],
  ['wait-pattern: (?=a)', 'not valid RE2'],
  ['wait-pattern: (abc){999}', 'repeats too much'],
  ['wait-pattern: a\\nb', 'within one line'],
])('refuses %s, with its line', (step, cause) => {
  const attempt = () => read(withSteps('reset', step));
  expect(attempt).toThrow(/^Line 4: /);
  expect(attempt).toThrow(cause);
});

it.each([
  ['wait-serial: duty #99', '"#99" for a comment'],
  ['wait-serial: duty # 99', '"# 99" for a comment'],
  ['write-serial: set #led', '"#led" for a comment'],
  ['forbid-serial: &ERROR duty', '"&ERROR" for an anchor'],
  ['wait-serial: ! duty', '"!" for a tag'],
  ['wait-serial: ready # the banner', null],
  ['wait-serial: "duty #99 !ERROR" #1', null],
  ['wait-serial: !!str 1.50', null],
  ['delay: 1s #1', null],
])('remarks on what YAML drops from %s', (step, remark) => {
  const remarks = [];
  readScenario(Buffer.from(withSteps('reset', step)), (text) => remarks.push(text));
  expect(remarks).toEqual(remark ? [expect.stringContaining(`Line 4: YAML takes ${remark}`)] : []);
});

it("takes wokwi-cli's name for a control or a pin", () => {
  const { steps } = read(
    withSteps(
      'set-control: { part-id: key, name: pressed, value: 1 }',
      'expect-pin: { part-id: mcu, name: PTA10, value: 1 }\n    name: lit',
    ),
  );
  expect(steps).toMatchObject([{ control: 'pressed' }, { pin: 'PTA10', label: 'lit' }]);
});

it('refuses a later version, no steps, a code page and a file over 1 MiB', () => {
  expect(() => read(`version: 2\nnovel: 1\n${withSteps('reset')}`)).toThrow(
    'Line 1: The scenario has version "2"',
  );
  expect(() => read('firmware: a.elf\nsteps: []')).toThrow('Line 2: A scenario needs steps');
  expect(() => readScenario(Buffer.from(withSteps('wait-serial: 20 °C'), 'latin1'))).toThrow(
    'Save the file as UTF-8',
  );
  expect(() => read(withSteps('reset').padEnd(2 ** 20 + 1))).toThrow('1 MiB');
});

it('tells scenarios, broken ones too, from board files and workflows', () => {
  const texts = ['steps: [', 'firmware: a.elf', 'version: 1\ndevices: []', 'jobs:\n  a:\n    steps: []'];
  expect(texts.map((text) => looksLikeScenario(Buffer.from(text)))).toEqual([true, true, false, false]);
});
