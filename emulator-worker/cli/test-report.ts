// Results as text and as JUnit XML.
import { formatSeconds } from '../kernel';
import { printable } from './messages';
import type { Result } from './test-job';

const SERIAL_LINES = 10;
const SHOWN_DIAGNOSTICS = 10;
const MAX_LINE_CHARACTERS = 500;

function clipped(text: string): string {
  return text.length > MAX_LINE_CHARACTERS ? `${text.slice(0, MAX_LINE_CHARACTERS)}...` : text;
}

/** Lines without control characters. A bar keeps the firmware's own from passing for ours, or for a CI system's. */
function details({ path, failure, diagnostics, remarks, virtualSeconds }: Result): string[] {
  const raised = diagnostics.slice(0, SHOWN_DIAGNOSTICS).map((text) => `diagnostic: ${text}`);
  raised.push(...remarks.map((text) => `remark: ${text}`));
  if (!failure) return raised.map(printable);
  const { place, step, expected, actual, exitStatus, serial, link } = failure;
  const exit = exitStatus === null ? '' : `, after the firmware exited with status ${exitStatus}`;
  const output =
    serial === ''
      ? []
      : serial
          .replace(/\r?\n$/, '')
          .split(/\r?\n/)
          .slice(-SERIAL_LINES);
  return [
    `${path}:${place ? `${place.line}: step ${place.number}, line ${place.line}` : ' --fail-on'}: ${clipped(step)}`,
    `expected: ${clipped(expected)}`,
    `actual:   ${clipped(actual)}`,
    `at:       ${formatSeconds(virtualSeconds)}${exit}`,
    ...raised,
    `last serial output:${output.length === 0 ? ' none' : ''}`,
    ...output.map((text) => `  | ${text}`),
    `link: ${link}`,
  ].map(printable);
}

export function progressText(result: Result, done: number, total: number): string {
  const { path, name, failure, error, virtualSeconds, wallSeconds } = result;
  const verdict = error !== undefined ? 'ERROR' : failure ? 'FAIL' : 'PASS';
  const title = printable(name === path ? path : `${path}: ${clipped(name)}`);
  const times = `${formatSeconds(virtualSeconds, 3)} virtual, ${formatSeconds(wallSeconds, 2)}`;
  return [
    `[${done}/${total}] ${verdict} ${title} (${times})`,
    ...details({ ...result, remarks: [] }).map((line) => `    ${line}`),
    '',
  ].join('\n');
}

function tally(results: readonly Result[]): { failures: number; errors: number } {
  return {
    failures: results.filter(({ failure }) => failure).length,
    errors: results.filter(({ error }) => error !== undefined).length,
  };
}

export function summaryText(results: readonly Result[], seconds: number): string {
  const { failures, errors } = tally(results);
  const unusable = errors > 0 ? `, ${errors} could not be run` : '';
  return `${results.length - failures - errors} passed, ${failures} failed${unusable}, in ${formatSeconds(seconds, 1)}\n`;
}

const ENTITIES: Readonly<Record<string, string>> = { '&': '&amp;', '<': '&lt;', '>': '&gt;', '"': '&quot;' };

/** XML 1.0 cannot hold control characters, lone surrogates, U+FFFE or U+FFFF, even as references. */
function escaped(text: string): string {
  return printable(text)
    .replace(/[\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"]/g, (mark) => ENTITIES[mark]);
}

function attributes(values: Record<string, string | number>): string {
  return Object.entries(values)
    .map(([key, value]) => ` ${key}="${escaped(String(value))}"`)
    .join('');
}

function testCase(result: Result): string {
  const { path, name, failure, error, wallSeconds } = result;
  const text = details(result).map(escaped).join('\n');
  let content = text && `<system-err>${text}</system-err>`;
  if (error !== undefined) content = `<error${attributes({ message: error })}>${escaped(error)}</error>`;
  else if (failure) {
    const { place, step, expected, actual } = failure;
    const message = `${place ? `Line ${place.line}` : '--fail-on'}: ${clipped(step)}: expected ${clipped(expected)}, got ${clipped(actual)}`;
    content = `<failure${attributes({ message })}>${text}</failure>`;
  }
  const about = attributes({ name, classname: path, file: path, time: wallSeconds.toFixed(3) });
  return `    <testcase${about}${content ? `>${content}</testcase>` : '/>'}`;
}

export function toJUnit(results: readonly Result[], seconds: number): string {
  const totals = attributes({
    name: 'k10board',
    tests: results.length,
    ...tally(results),
    time: seconds.toFixed(3),
  });
  return [
    '<?xml version="1.0" encoding="UTF-8"?>',
    `<testsuites${totals}>`,
    `  <testsuite${totals}>`,
    ...results.map(testCase),
    '  </testsuite>',
    '</testsuites>\n',
  ].join('\n');
}
