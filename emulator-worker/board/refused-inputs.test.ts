import { expect, test } from 'vitest';
import { SPINNING_IMAGE } from '../host/testing/files';
import { Board } from './board';
import { MAX_INPUT_LOG_BYTES } from './inputs';
import { checkWiring } from './full-kit';

const eeprom = (address: unknown) =>
  checkWiring({
    version: 1,
    devices: [{ id: 'rom', type: '24c256', pins: { scl: 'PTB2', sda: 'PTB3' }, address }],
  });

test.each([32 * 1024 + 1, MAX_INPUT_LOG_BYTES])(
  'an image of %i bytes leaves a memory and the log alone',
  (size) => {
    const board = new Board({ firmware: SPINNING_IMAGE, part: 'MK10DN512Z', wiring: eeprom(0x50) });
    board.setContents('rom', Uint8Array.of(1, 2));
    expect(() => board.setContents('rom', new Uint8Array(size))).toThrow('holds 32768');
    expect(() => board.apply({ kind: 'flash-records', bytes: new Uint8Array(1) })).toThrow('another part');
    expect([board.inputs.count, board.inputs.dropped]).toEqual([1, 0]);
    expect([...board.contents('rom').read().subarray(0, 3)]).toEqual([1, 2, 0xff]);
  },
);

test('an image that is mostly erased leaves the log whole, and is replayed in full', () => {
  const pins = { sck: 'PTD1', mosi: 'PTD2', miso: 'PTD3', cs: 'PTD0' };
  const wiring = checkWiring({ version: 1, devices: [{ id: 'card', type: 'sd-card-spi', pins }] });
  const [board, replay] = [0, 1].map(
    () => new Board({ firmware: SPINNING_IMAGE, part: 'MK10DN512Z', wiring }),
  );
  const image = new Uint8Array(board.contents('card').read().length);
  image.set([1, 2, 3], 9000);
  expect(image.length).toBeGreaterThan(MAX_INPUT_LOG_BYTES);
  board.setPin('PTB0', 1);
  board.setContents('card', image);
  expect([board.inputs.count, board.inputs.dropped]).toEqual([2, 0]);
  for (const { input } of board.inputs.entries) replay.apply(input);
  expect(Buffer.from(image).equals(replay.contents('card').read())).toBe(true);
});

test.each(['0x53', ' 0X53 ', '83', 83])('an address may be %j', (address) => {
  expect(eeprom(address).devices[0].address).toBe(0x53);
});

test.each([80.5, '80.5', '0x', '0x50.8', '0x58'])('an address may not be %j', (address) => {
  expect(() => eeprom(address)).toThrow('address must be a whole number from 80 to 87, not');
});
