import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Board } from '../board';
import { readBoardFile } from '../formats/board-file/read';
import { compilePattern } from '../formats/scenario/pattern';
import { readScenario } from '../formats/scenario/read';
import { addCoverage, recordCoverage, toLcov } from './coverage';
import { runScenario } from './run';
import { LineFinder, TextFinder } from './serial';

const file = (path) => readFileSync(new URL(`../../${path}`, import.meta.url));
const COUNTDOWN = 'e2e/firmware/countdown';
const ECHO = 'e2e/firmware/silent-echo';
const demo = (name) => `public/demos/${name}`;

function boardOf(folder, wired = false, options = {}) {
  const wiring = wired ? readBoardFile(file(`${folder}/board.yaml`)) : undefined;
  return new Board({ firmware: file(`${folder}/${folder.split('/').at(-1)}.elf`), wiring, ...options });
}

function run(board, steps, saved = new Map()) {
  const text = `firmware: a\ntimeout: 300ms\nsteps:\n${steps.map((step) => `- ${step}\n`).join('')}`;
  const files = {
    read: (path) => saved.get(path),
    write: (path, bytes) => saved.set(path, bytes),
    same: (a, b) => a === b,
  };
  const failure = runScenario(board, readScenario(Buffer.from(text)), files);
  return failure && { ...failure, step: failure.step.line - 3 };
}

describe('serial steps', () => {
  it('take each piece of output once, whenever it came', () => {
    const steps = [
      'delay: 1s',
      'wait-serial: uart 3',
      'wait-pattern: ^host$',
      'wait-pattern: uart [12]',
      'wait-serial: uart 2',
    ];
    expect(run(boardOf(COUNTDOWN), steps)).toMatchObject({
      step: 5,
      expected: '"uart 2" within 300ms',
      actual: '"host\\nuart 1\\r\\nhost\\n"',
      serial: expect.stringMatching(/^uart 3/),
    });
  });

  it('stop at the byte that matches, or that is forbidden', () => {
    const steps = [
      'wait-serial: uart 2',
      'expect-variable: { name: left, value: 2 }',
      'delay: 1s',
      'forbid-serial: rt 1',
    ];
    const board = boardOf(COUNTDOWN);
    expect(run(board, steps)).toMatchObject({ step: 4, serial: expect.stringMatching(/uart 1$/) });
    expect(board.exitStatus).toBeNull();
  });

  it('reach firmware that only answers, and match a prompt but not half a line', () => {
    const steps = [
      'write-serial: "é12\\n> "',
      'wait-pattern: é\\d$|> $',
      'write-serial: [0x61]',
      'forbid-serial: { text: "2", for: 1ms }',
    ];
    expect(run(boardOf(ECHO), [...steps, 'forbid-serial: { text: a, for: 1ms }'])).toMatchObject({ step: 5 });
  });

  it('get through a pattern that would hang a backtracking matcher', () => {
    const finder = new LineFinder(compilePattern('^(a+)+$'));
    expect([finder.feed(`${'a'.repeat(4000)}b\n`), finder.feed('aa\nrest'), finder.beyond]).toEqual([
      false,
      true,
      4,
    ]);
  });

  it('find a text wherever includes does', () => {
    const text = (minLength, maxLength) =>
      fc.string({ unit: fc.constantFrom('a', 'b'), minLength, maxLength });
    fc.assert(
      fc.property(
        text(1, 5),
        text(0, 20),
        (wanted, stream) => new TextFinder(wanted).feed(stream) === stream.includes(wanted),
      ),
      { seed: 9, numRuns: 500 },
    );
  });
});

describe('a step that does not hold', () => {
  it.each([
    ['expect-pin: { pin: PTE5, value: 0 }', 'z (nothing drives or pulls it)'],
    ['expect-pin: { pin: PTB0, value: 1.7V }', '1.65V'],
    // The firmware makes 2048 of 4095 into 25006 of 50000.
    ['expect-pwm: { pin: PTC1, hz: 1011 }', '1000 Hz, duty 0.50012'],
    ['expect-pwm: { pin: PTC1, duty: 0.51 }', '1000 Hz, duty 0.50012'],
    ['expect-variable: { name: FTM0_MOD + 1, value: 49999 }', '50000'],
    ['expect-variable: { name: FTM0_MOD + 1, max: 9 }', '50000'],
    ['expect-variable: { name: nonesuch, min: 0 }', 'Nothing is named nonesuch here.'],
    ['expect-edges: { pin: PTC2, min: 1 }', '0 edges'],
    ['expect-diagnostic: { code: fault, timeout: 1ms }', 'no new diagnostic'],
    ['expect-exit: { status: 0, timeout: 1ms }', 'no exit within 1ms'],
  ])('%s', (step, actual) => {
    const start = ['set-pin: { pin: PTB0, value: 1.65V }', 'delay: 40ms'];
    expect(run(boardOf(demo('slider-pwm')), [...start, step])).toMatchObject({ step: 3, actual });
  });

  it('a PWM signal that has stopped', () => {
    const pwm = 'expect-pwm: { pin: PTC1, hz: 1000 }';
    const steps = [
      'set-pin: { pin: PTB0, value: 1V }',
      'delay: 40ms',
      pwm,
      'set-pin: { pin: PTB0, value: 0V }',
      'delay: 30ms',
      pwm,
    ];
    expect(run(boardOf(demo('slider-pwm')), steps)).toMatchObject({ step: 6, actual: 'a steady 0' });
  });

  it('an exit that no step expects', () => {
    expect(run(boardOf(COUNTDOWN), ['delay: 1s'])).toMatchObject({ actual: 'status 7' });
    expect(run(boardOf(COUNTDOWN), ['expect-exit: 7', 'power-cycle: 1ms', 'expect-exit: 7'])).toBeNull();
  });

  it('an exit before the time that is waited for, unless a step expects it', () => {
    expect(run(boardOf(COUNTDOWN), ['wait-until: 1s'])).toMatchObject({ actual: 'an exit before that' });
    expect(run(boardOf(COUNTDOWN), ['wait-until: 1s', 'expect-exit: 7'])).toBeNull();
  });

  it('text that comes too few times', () => {
    const times = (count) =>
      run(boardOf(COUNTDOWN), [`wait-serial: { text: host, times: ${count} }`, 'expect-exit: 7']);
    expect(times(3)).toBeNull();
    expect(times(4)).toMatchObject({ step: 1, actual: expect.stringMatching(/^3 of them/) });
  });

  it('a forbidden diagnostic, unless it is expected', () => {
    const steps = ['forbid-diagnostic: any', 'set-pin: { pin: PTB17, value: 0 }', 'delay: 20ms'];
    expect(run(boardOf(ECHO), steps)).toMatchObject({
      step: 1,
      actual: expect.stringMatching(/^pin-contention: /),
    });
    const expected = [
      'expect-diagnostic: pin-contention',
      'expect-diagnostic: { code: pin-contention, timeout: 1ms }',
    ];
    expect(run(boardOf(ECHO), [...steps, ...expected])).toMatchObject({ step: 5 });
  });

  it('a CAN frame that was taken before, or that the monitor sent', () => {
    const steps = ['expect-can: 100#*', 'send-can: 100#00000000', 'expect-can: 100#00000000'];
    expect(run(boardOf(demo('can'), true), steps)).toMatchObject({ step: 3, actual: '100#00000001' });
  });

  it('a display that has changed', () => {
    const steps = [
      'delay: 20ms',
      'take-screenshot: a.png',
      'take-screenshot: { compare-with: a.png }',
      'delay: 40ms',
    ];
    const last = 'take-screenshot: { part-id: strip, save-to: b.png, compare-with: a.png }';
    const saved = new Map();
    expect(run(boardOf(demo('led-strip'), true), [...steps, last], saved)).toMatchObject({
      step: 5,
      actual: expect.stringContaining('pixels differ'),
    });
    expect([...saved.keys()]).toEqual(['a.png', 'b.png']);
  });
});

it.each([
  [
    'set-control: { part-id: nob, control: turn, value: 1 }',
    'Line 4: Unknown device "nob". The nearest is knob.',
  ],
  ['expect-device: { part-id: display, reading: lines, value: 1 }', 'has parts'],
  ['send-can: 100#', 'The board has no can-monitor'],
  ['take-screenshot: { save-to: a.png, compare-with: a.png }', 'compared with itself'],
])('refuses %s on a board that cannot take it', (step, message) => {
  expect(() => run(boardOf(demo('lcd'), true), [step])).toThrow(message);
});

describe("Wokwi's controls", () => {
  const devices = [
    { id: 'pot', type: 'slider', pins: { pin: 'PTB0' } },
    { id: 'key', type: 'button', pins: { pin: 'PTE26' } },
    { id: 'imu', type: 'mpu6050', pins: { scl: 'PTB2', sda: 'PTB3' } },
  ];
  const set = (id, control, value) => {
    const board = boardOf(ECHO, false, { wiring: { version: 1, devices } });
    run(board, [`set-control: { part-id: ${id}, control: ${control}, value: ${value} }`]);
    const { spec, view } = board.devices().find((device) => device.id === id);
    return { ...spec, ...view };
  };

  it.each([
    ['pot', 'position', 0.5, { volts: 1.65 }],
    ['pot', 'Position', 1, { volts: 3.3 }],
    ['pot', 'volts', 1, { volts: 1 }],
    ['key', 'pressed', 1, { pressed: true }],
    ['imu', 'rotationY', -90, { 'rotation-y': -90 }],
  ])('move %s by %s %d', (id, control, value, state) => expect(set(id, control, value)).toMatchObject(state));

  it('refuse a position past the end of the track', () => {
    expect(() => set('pot', 'position', 512)).toThrow('Line 4: position must be a number from 0 to 1');
  });
});

it.each([
  ['reset', 'pin'],
  ['power-cycle', 'power-on'],
  ['power-cycle: 5ms', 'power-on'],
])('%s starts the firmware again, as a %s reset', (step, cause) => {
  const board = boardOf(demo('blink'));
  expect(run(board, ['wait-serial: Hello', step, 'wait-serial: Hello'])).toBeNull();
  expect(board.report().resets.map((reset) => reset.cause)).toEqual(['power-on', cause]);
});

it('covers the lines that ran, on both engines alike, without changing the run', () => {
  const source = file(`${COUNTDOWN}/main.c`).toString().split('\n');
  const lineOf = (mark) => source.findIndex((line) => line.includes(`@${mark} `)) + 1;
  const plain = boardOf(COUNTDOWN);
  run(plain, ['expect-exit: 7']);
  const total = new Map();
  for (const engine of ['translator', 'interpreter']) {
    const board = boardOf(COUNTDOWN, false, { engine });
    const coverage = recordCoverage(board);
    run(board, ['expect-exit: 7']);
    expect(board.picoseconds).toBe(plain.picoseconds);
    addCoverage(total, coverage);
  }
  const record = toLcov(total)
    .split('end_of_record\n')
    .find((each) => each.includes('countdown/main.c'));
  const counts = ['announce', 'count', 'trap', 'exit'].map(
    (mark) => new RegExp(`^DA:${lineOf(mark)},(\\d)`, 'm').exec(record)[1],
  );
  expect(counts).toEqual(['2', '2', '0', '2']);
  expect(record).toContain('FNDA:2,announce\n');
  expect(toLcov(total)).not.toMatch(/^DA:\d+,1$/m);
});

it('counts a function as reached exactly when one of its lines is, as lcov 2 demands', () => {
  const board = boardOf(demo('shell'));
  const coverage = recordCoverage(board);
  expect(run(board, ['write-serial: "uptime\\r"', 'wait-serial: Up for'])).toBeNull();
  const text = toLcov(coverage);
  const rows = (record, tag) =>
    [...record.matchAll(new RegExp(`^${tag}:(\\d+),(.*)`, 'gm'))].map(([, number, rest]) => [+number, rest]);
  for (const record of text.split('end_of_record')) {
    const starts = rows(record, 'FN').sort(([a], [b]) => a - b);
    starts.forEach(([first, name], index) => {
      expect(record).toContain(`\nDA:${first},`);
      const end = starts[index + 1]?.[0] ?? Infinity;
      const hit = rows(record, 'DA').some(([line, runs]) => line >= first && line < end && runs !== '0');
      expect(record).toContain(`FNDA:${Number(hit)},${name}\n`);
    });
  }
  // run_line exists only inlined, and stands after run_help.
  expect(text).toMatch(/FNDA:1,run_uptime\n[^]*FNDA:0,run_help\nFNDA:1,run_line\n/);
});
