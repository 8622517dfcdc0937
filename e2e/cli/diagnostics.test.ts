import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { demo, k10board, ROOT, scratchFolder } from './command';

const scratch = scratchFolder();
const image = (name) => join(ROOT, 'e2e/firmware', name, `${name}.elf`);
/** Picks the mistake named `uninitialized`, number 20. */
const UNINITIALIZED = [image('diagnostics'), '--for', '1ms', '--set', 'PTD2=1', '--set', 'PTD4=1'];

it('tells of an uninitialized read on request, on standard error and in the report', () => {
  expect(k10board(['run', ...UNINITIALIZED]).stderr).toBe('');
  const report = scratch('report.json');
  const { stderr } = k10board(['run', '--check-uninitialized', ...UNINITIALIZED, '--report', report]);
  expect(stderr).toMatch(
    /^k10board: uninitialized-read at .*\(boot_count\) was read at main.c:\d+ in uninitialized/,
  );
  expect(JSON.parse(readFileSync(report, 'utf8')).diagnostics).toMatchObject([
    { code: 'uninitialized-read', function: 'uninitialized', line: expect.any(Number) },
  ]);
});

it('--fail-on ends the run at a diagnostic that it names, and still writes the report', () => {
  const run = (...args) => k10board(['run', ...UNINITIALIZED, ...args]);
  const report = scratch('failed.json');
  expect(run('--fail-on', 'fault', '--fail-on', 'Uninitialized-Read', '--report', report)).toMatchObject({
    status: 1,
    stderr: expect.stringMatching(/boot_count.*\n.*failed on uninitialized-read/),
  });
  expect(JSON.parse(readFileSync(report, 'utf8')).seconds).toBeLessThan(0.001);
  expect(run('--check-uninitialized', '--fail-on', 'any').status).toBe(1);
  expect(run('--check-uninitialized', '--fail-on', 'fault').status).toBe(0);
  expect(run('--fail-on', 'falt')).toMatchObject({ status: 2, stderr: expect.stringContaining('is fault') });
});

function testScenario(firmware, settings, steps, ...args) {
  const path = scratch('scenario.yaml');
  writeFileSync(path, JSON.stringify({ firmware, ...settings, steps }));
  return k10board(['test', path, ...args]);
}

it("a scenario's any leaves out the newer codes, and --fail-on any does not", () => {
  // Blink never reads what it is sent.
  const overrun = [{ 'wait-serial': 'Hello' }, { 'write-serial': 'x'.repeat(20) }, { delay: '10ms' }];
  const test = (step, ...args) => testScenario(demo('blink'), {}, [...overrun, step], ...args);
  const failed = { status: 1, stdout: expect.stringContaining('actual:   uart-overrun') };
  expect(test({ 'forbid-diagnostic': 'any' }).status).toBe(0);
  expect(test({ 'forbid-diagnostic': ['any', 'uart-overrun'] })).toMatchObject(failed);
  expect(test({ 'forbid-diagnostic': 'any' }, '--fail-on', 'any')).toMatchObject(failed);
  expect(test({ 'expect-diagnostic': 'uart-overrun' }, '--fail-on', 'any').status).toBe(0);
});

it('semihosting needs a debugger under --stand-alone, in a run and in a scenario', () => {
  const firmware = image('countdown');
  const run = (...args) => k10board(['run', firmware, '--for', '100ms', ...args]);
  expect(run('--fail-on', 'any').status).toBe(7);
  expect(run('--stand-alone')).toEqual({
    status: 0,
    stdout: 'uart 3\r\n',
    stderr: expect.stringContaining('needs-debugger'),
  });
  expect(run('--fail-on', 'needs-debugger').status).toBe(1);
  const status = (settings, ...args) =>
    testScenario(firmware, { timeout: '100ms', ...settings }, [{ 'expect-exit': 7 }], ...args).status;
  expect([status({}), status({ 'stand-alone': true }), status({}, '--stand-alone')]).toEqual([0, 1, 1]);
});

it('refuses a value for --check-uninitialized', () => {
  const outcome = k10board(['run', ...UNINITIALIZED, '--check-uninitialized=no']);
  expect(outcome).toMatchObject({ status: 2, stderr: 'k10board: --check-uninitialized takes no value.\n' });
});

it("writes the ITM's bytes to their own file", () => {
  const path = scratch('itm.txt');
  const outcome = k10board(['run', image('diagnostics-debug'), '--for', '1ms', '--itm', path]);
  expect(outcome).toEqual({ status: 0, stdout: '', stderr: '' });
  expect(readFileSync(path, 'latin1')).toBe('hellohi!\n');
});
