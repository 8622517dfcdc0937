import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Board, checkWiring } from '../../board';
import { putDevice } from './editing';

const I2C = { scl: 'PTB2', sda: 'PTB3' };
const SPI = { sck: 'PTC5', mosi: 'PTC6', miso: 'PTC7', cs: 'PTC4' };
const WIRED = [
  { id: 'warm', type: 'lm75', pins: I2C },
  { id: 'flash', type: 'w25q', pins: SPI },
  { id: 'wave', type: 'generator', pins: { pin: 'PTB0' } },
];

function boardWith(devices: object[]) {
  const firmware = readFileSync('public/demos/blink/blink.elf');
  return new Board({ firmware, wiring: checkWiring({ version: 1, devices }) });
}

test.each([
  ['lm75', I2C, 'warm has the address 0x48 on this bus'],
  ['24c256', { scl: 'PTD8', sda: 'PTD8' }, 'SCL and SDA cannot share PTD8'],
  ['mpu6050', { scl: 'PTB3', sda: 'PTB2' }, 'SCL cannot share PTB3 with the SDA of warm'],
  ['w25q', { ...SPI, miso: 'PTC6', cs: 'PTC3' }, 'MOSI and MISO cannot share PTC6'],
  ['w25q', SPI, 'CS cannot share PTC4 with that of flash'],
  ['sram', { cs: 'PTC11' }, 'RW and CS cannot share PTC11'],
  ['generator', { pin: 'ADC0_SE8' }, 'wave drives PTB0 already'],
])('a new %s on %j is refused', (type, pins, cause) => {
  const board = boardWith(WIRED);
  const { wiring } = board;
  expect(() => putDevice(board, { id: 'new', type, pins }, null)).toThrow(cause);
  expect(board.wiring).toEqual(wiring);
});

test.each([
  { type: 'lm75', pins: I2C, address: 0x49 },
  { type: 'lm75', pins: { scl: 'PTC10', sda: 'PTC11' } },
  { type: 'w25q', pins: { ...SPI, cs: 'PTC3' } },
  { type: 'rgb-led', pins: { red: 'PTC1', green: 'PTC1', blue: 'PTC2' } },
])('what can share is wired: %j', (device) => {
  const board = boardWith(WIRED);
  putDevice(board, { id: 'new', ...device }, null);
  expect(board.wiring.devices.at(-1)).toMatchObject(device);
});

test('a board that comes with a clash opens, and its devices can be edited', () => {
  const board = boardWith([...WIRED, { id: 'twin', type: 'lm75', pins: I2C }]);
  putDevice(board, { id: 'cold', temperature: -5 }, 'twin');
  expect(board.wiring.devices.at(-1)).toMatchObject({ id: 'cold', address: 0x48, temperature: -5 });
  expect(() => putDevice(board, { pins: { ...I2C, os: 'PTB2' } }, 'cold')).toThrow('SCL and OS');
});
