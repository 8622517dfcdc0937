// Tests as the page records them, run by the built command against builds that GCC makes wrong on purpose.
import { cpSync, mkdtempSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { beforeAll, describe, expect, it } from 'vitest';
import { recordedTest, use } from '../../emulator-worker/scenario/from-run/testing/user';
import { k10board } from '../cli/command';
import { scratch, tool } from './images';

const FLAGS = '-mcpu=cortex-m4 -mthumb -std=gnu2x -O2 -g -ffreestanding -nostdlib -Wl,--nmagic'.split(' ');

/** `edits` are pairs of a text in main.c and what takes its place. */
function build(folders, edits = [], flags = []) {
  const folder = mkdtempSync(join(scratch, 'build-'));
  for (const source of folders) cpSync(source, folder, { recursive: true });
  const at = (name) => join(folder, name);
  let text = readFileSync(at('main.c'), 'utf8');
  for (const [from, to] of edits) {
    expect(text).toContain(from);
    text = text.replace(from, to);
  }
  writeFileSync(at('main.c'), text);
  const sources = readdirSync(folder).filter((name) => name.endsWith('.c'));
  tool('gcc', [...FLAGS, ...flags, `-T${at('k10.ld')}`, ...sources.map(at), '-lgcc', '-o', at('app.elf')]);
  return readFileSync(at('app.elf'));
}

/** Records `act` on the program as it is. Each wrong build is a name, an edit, and the step that must catch it. */
function check(folders, act, wrong, harmless) {
  let saved;
  beforeAll(() => {
    const user = use(build(folders), 'app.elf');
    act(user);
    saved = recordedTest(user.openBoard);
    expect(saved.failure).toBeNull();
  }, 120_000);

  function runOn(firmware) {
    const folder = mkdtempSync(join(scratch, 'test-'));
    const files = [...saved.files, ['app.elf', firmware], ['test.yaml', saved.text]];
    for (const [name, content] of files) writeFileSync(join(folder, name), content);
    return k10board(['test', 'test.yaml'], { cwd: folder });
  }

  it.each(wrong)('fails on a build that %s', (_, edit, step) => {
    const { status, stdout } = runOn(build(folders, [edit]));
    expect([status, /line \d+: ([\w-]+)/.exec(stdout)?.[1]], saved.text + stdout).toEqual([1, step]);
  });

  it.each([['-O0', [], ['-O0']], ['-Os', [], ['-Os']], ...harmless])(
    'passes on a rebuild with %s',
    (_, edits, flags = []) => {
      const { status, stdout } = runOn(build(folders, edits, flags));
      expect(status, saved.text + stdout).toBe(0);
    },
  );
}

describe('the starter, used for 5 s', () => {
  const TICK = '  milliseconds++;';
  const BLINK = 'milliseconds % BLINK_MS == 0';
  const ECHO = 'put(UART0_D)';
  check(
    ['starter'],
    ({ openBoard, type, runTo }) => {
      runTo(0.4);
      // The greeting holds these letters too, and must not pass for their echo.
      type('read');
      runTo(2.1);
      openBoard.board.setPin('PTE26', 0);
      runTo(2.3);
      openBoard.board.setPin('PTE26', 'z');
      runTo(5.0003);
    },
    [
      ['faults at 1 s', [TICK, `${TICK} if (milliseconds == 1000) __builtin_trap();`], 'forbid-diagnostic'],
      [
        'faults at 4.99 s',
        [TICK, `${TICK} if (milliseconds == 4990) __builtin_trap();`],
        'forbid-diagnostic',
      ],
      ['does not echo', [ECHO, '(void)UART0_D'], 'wait-serial'],
      ['echoes other letters', [ECHO, 'put(UART0_D ^ 32)'], 'wait-serial'],
      ['misses the button', ['presses++', '{}'], 'wait-serial'],
      ['does not blink', [BLINK, 'false'], 'expect-pin'],
      ['stops blinking at 4 s', [BLINK, `${BLINK} && milliseconds < 4000`], 'expect-pwm'],
      ['blinks a tenth too slowly', ['BLINK_MS   250', 'BLINK_MS 275'], 'expect-pwm'],
    ],
    [
      ['a slower start', [['  pins_init();', 'for (volatile int i = 0; i < 8000; i++) {} pins_init();']]],
      ['another line of output', [['  print("ready', 'print("v2\\r\\n"); print("ready']]],
    ],
  );
});

describe('pwm-fade, watched for 3 s', () => {
  const WIDTH = 'PERIOD * brightness * brightness / (STEPS * STEPS)';
  check(
    ['firmware-support', 'public/demos/pwm-fade'],
    ({ runTo }) => runTo(3.0003),
    [
      ['has another frequency', ['PWM_HZ  1000', 'PWM_HZ 1100'], 'expect-pwm'],
      ['has a fixed duty', [WIDTH, 'PERIOD / 2'], 'expect-pwm'],
      ['fades by another law', [WIDTH, 'PERIOD * brightness / STEPS'], 'expect-pwm'],
      ['fades twice as fast', ['STEP_MS 10', 'STEP_MS 5'], 'expect-pwm'],
      [
        'has the other polarity',
        ['FTM_CnSC_MSB | FTM_CnSC_ELSA', 'FTM_CnSC_MSB | FTM_CnSC_ELSB'],
        'expect-pwm',
      ],
      ['leaves one LED out', ['PORTA->PCR[LED2_PIN] = PORT_PCR_MUX(3);', ''], 'expect-pwm'],
    ],
    [['a slower start', [['  pwm_init();', 'delay_ms(3); pwm_init();']]]],
  );
});
