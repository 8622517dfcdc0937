import fc from 'fast-check';
import { expect, test } from 'vitest';
import { Board } from '../../board/board';
import { BoardError } from '../../board/errors';
import { checkWiring } from '../../board/full-kit';
import { BARE_WIRING, MAX_DEVICES } from '../../board/wiring';
import { DEVICE_TYPES, type DeviceType } from '../../devices';
import { damaged, damagedData } from '../../firmware/testing/damage';
import { SPINNING_IMAGE } from '../../host/testing/files';
import { MAX_BOARD_FILE_BYTES, readBoardFile } from './read';

const DEVICES = Object.entries<DeviceType>(DEVICE_TYPES).map(([type, { pins }]) => ({
  ...{ id: type, type },
  pins: Object.fromEntries(pins.map((role, index) => [role, `PTD${index}`])),
}));
const YAML = `version: 1 # one
devices:
  - &lamp { id: "a", type: led, pins: { pin: PTA10 }, active: low }
  - <<: *lamp
    id: b
  - id: 'c'
    type: lm75
    pins: { scl: PTB2, sda: PTB3 }
    address: 0x49
`;

function countLoads(files: fc.Arbitrary<Uint8Array>, numRuns: number) {
  const board = new Board({ firmware: SPINNING_IMAGE, part: 'MK10DN512Z', engine: 'interpreter' });
  let loads = 0;
  const loadsOrRefuses = (file: Uint8Array) => {
    try {
      board.setWiring(readBoardFile(file));
      board.run(1e-5);
      board.devices();
      board.setWiring(BARE_WIRING);
      loads++;
    } catch (error) {
      if (!(error instanceof BoardError)) throw error;
      expect(error.message).toMatch(/^(Line \d+: |The file |This is not valid)[^\n]{5,250}$/);
    }
  };
  fc.assert(fc.property(files, loadsOrRefuses), { seed: 8, numRuns });
  return loads;
}

test('a file with damaged bytes loads and runs, or is refused in one line', () => {
  const samples = [Buffer.from(YAML), Buffer.from(`\ufeff${YAML}`, 'utf16le')];
  expect(countLoads(fc.oneof(...samples.map(damaged)), 500)).toBeGreaterThan(10);
});

test('so does each type of device with a wrong value anywhere', () => {
  const wirings = DEVICES.map((device) => damagedData(checkWiring({ version: 1, devices: [device] })));
  const files = fc.oneof(...wirings).map((data) => Buffer.from(JSON.stringify(data) ?? ''));
  expect(countLoads(files, 500)).toBeGreaterThan(10);
});

test.each([
  ['[', /limit for nesting/],
  ['- ', /limit for nesting/],
  [']', /^Line 1: This is not valid/],
  ['---\n', /^Line 2: .*one document/],
  ['a:\n', /^Line 33334: .*100,000 words/],
])('reading stops early in a megabyte of %j', (text, message) => {
  expect(() => readBoardFile(Buffer.alloc(MAX_BOARD_FILE_BYTES, text))).toThrow(message);
});

test('the most devices with the most pins are within the limits', () => {
  const display = DEVICES.find(({ type }) => type === 'seven-segment');
  const devices = Array.from({ length: MAX_DEVICES }, (_, id) => ({ ...display, id }));
  const wiring = checkWiring({ version: 1, devices });
  expect(readBoardFile(Buffer.from(JSON.stringify(wiring, null, 2)))).toEqual(wiring);
});
