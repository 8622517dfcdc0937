import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Context, Kernel, MILLISECOND, Net, Strength } from '../kernel';
import { DEVICE_TYPES } from '.';
import { RELAY } from './relay.example';

const read = (path) => readFileSync(new URL(path, import.meta.url), 'utf8');
const manual = read('../../docs/reference/devices.md');

test('docs/reference/devices.md has a row for each device', () => {
  const rows = [...manual.matchAll(/^\| `([\w-]+)` +\|/gm)].map(([, type]) => type);
  expect(rows).toEqual(expect.arrayContaining(Object.keys(DEVICE_TYPES)));
});

test('it names every setting and control', () => {
  const names = Object.values(DEVICE_TYPES).flatMap((type) =>
    Object.keys({ ...type.settings, ...type.controls }),
  );
  expect(names.filter((name) => !manual.includes(`\`${name}\``))).toEqual([]);
});

test('the example in docs/contributing.md is relay.example.ts, and works', () => {
  expect(read('../../docs/contributing.md')).toContain(`\`\`\`ts\n${read('relay.example.ts')}\`\`\``);
  const kernel = new Kernel();
  const [coil, contact] = ['coil', 'contact'].map((name) => new Net(kernel, name));
  const relay = RELAY.create(new Context(kernel, 'relay'), { coil, contact }, { delay: 10 });
  const driver = new Context(kernel, 'test').driver(coil, Strength.Output);
  const floatsAfter = (milliseconds) => (
    kernel.scheduler.advance(milliseconds * MILLISECOND),
    contact.floating
  );
  driver.drive(1);
  expect([floatsAfter(9), floatsAfter(1)]).toEqual([true, false]);
  relay.setControl('stuck', true);
  driver.drive(0);
  expect([floatsAfter(20), relay.view()]).toEqual([false, { closed: true, operations: 1 }]);
});
