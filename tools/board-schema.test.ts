import { existsSync, readdirSync, readFileSync } from 'node:fs';
import Ajv from 'ajv';
import { expect, test } from 'vitest';
import { parse } from 'yaml';
import { checkWiring, DEFAULT_WIRING } from '../emulator-worker/board';
import { DEVICE_TYPES } from '../emulator-worker/devices';
import { boardSchema, SCHEMA_FILE } from './board-schema';

const validate = new Ajv().compile(boardSchema());
const errorsOf = (data) => (validate(data) ? [] : validate.errors);
const boardWith = (device) => ({
  version: 1,
  devices: [{ id: 'x', type: 'led', pins: { pin: 'PTA1' }, ...device }],
});

test('the published schema is up to date', () => {
  const published = JSON.stringify(JSON.parse(readFileSync(SCHEMA_FILE, 'utf8')));
  expect(
    published === JSON.stringify(boardSchema()),
    'public/board.schema.json is stale. Run: npm run schema',
  ).toBe(true);
});

test("it accepts the demos' boards, and every device as the emulator writes it", () => {
  const demos = new URL('../public/demos/', import.meta.url);
  const files = readdirSync(demos)
    .map((name) => new URL(`${name}/board.yaml`, demos))
    .filter(existsSync);
  expect(files.length).toBeGreaterThan(2);
  const devices = Object.entries(DEVICE_TYPES).map(([type, { pins }]) => ({
    id: type,
    type,
    pins: Object.fromEntries(pins.map((pin) => [pin, 'PTB0'])),
  }));
  const boards = [
    DEFAULT_WIRING,
    checkWiring({ version: 1, devices }),
    ...files.map((file) => parse(readFileSync(file, 'utf8'))),
  ];
  expect(boards.flatMap(errorsOf)).toEqual([]);
});

test('a board may name its schema', () => {
  const board = { $schema: 'board.schema.json', ...boardWith({ id: 'grün', pins: { pin: 'ADC0_SE8' } }) };
  expect([errorsOf(board), checkWiring(board).devices.length]).toEqual([[], 1]);
});

test.each([
  { type: 'lamp' },
  { id: 'a b' },
  { pins: {} },
  { pins: { pin: 'PTA99' } },
  { pins: { pin: 'PTA1', other: 'PTA2' } },
  { color: 'pink' },
  { volts: 1 },
  { type: 'slider', volts: 4 },
  { type: 'ws2812', pins: { din: 'PTA1' }, count: 1.5 },
])('it and the emulator both refuse %j', (device) => {
  expect(validate(boardWith(device))).toBe(false);
  expect(() => checkWiring(boardWith(device))).toThrow();
});
