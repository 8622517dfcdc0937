import { expect, test } from 'vitest';
import { DEFAULT_WIRING } from '../../board/wiring';
import { MAX_BOARD_FILE_BYTES, readBoardFile } from './read';

const CLEAN = `version: 1
devices:
  - id: status
    type: led
    pins: { pin: PTA10 }
    active: low
  - id: knob
    type: slider
    pins:
      pin: ADC0_SE8
    volts: 1.5
`;
const WIRING = {
  version: 1,
  devices: [
    { id: 'status', type: 'led', pins: { pin: 'PTA10' }, active: 'low', color: 'red' },
    { id: 'knob', type: 'slider', pins: { pin: 'PTB0' }, volts: 1.5 },
  ],
};
const utf16 = (text) => Buffer.from(text, 'utf16le');

test.each([
  ['YAML', Buffer.from(CLEAN)],
  ['JSON with tabs', Buffer.from(JSON.stringify(WIRING, null, '\t'))],
  ['a mark and CRLF', Buffer.from(`\ufeff${CLEAN.replaceAll('\n', '\r\n')}`)],
  ['CR and Ctrl-Z', Buffer.from(`${CLEAN.replaceAll('\n', '\r')}\x1a`)],
  ['UTF-16', utf16(`\ufeff${CLEAN}`)],
  ['UTF-16 without a mark', utf16(CLEAN)],
  ['big-endian UTF-16', utf16(`\ufeff${CLEAN}`).swap16()],
  ['a comment in a code page', Buffer.from(`# f\xfcr\n${CLEAN}`, 'latin1')],
  ['capitals', Buffer.from(CLEAN.toUpperCase().replace('STATUS', 'status').replace('KNOB', 'knob'))],
  ['small letters and a unit', Buffer.from(CLEAN.toLowerCase().replace('1.5', '1.5 V'))],
])('reads %s', (_name, bytes) => expect(readBoardFile(bytes)).toEqual(WIRING));

test('the default wiring is a board file', () => {
  expect(readBoardFile(Buffer.from(JSON.stringify(DEFAULT_WIRING)))).toEqual(DEFAULT_WIRING);
});

test.each([
  ['version: 1', 'version: 2', /^Line 1: .*version 2; this release reads version 1/],
  ['version: 1\n', '', /^Line 1: The key version is missing/],
  ['devices', 'device', /^Line 2: Unknown key of a board "device". The nearest is devices/],
  ['led', 'leds', /^Line 4: Unknown device type "leds". The nearest is led/],
  ['PTA10', 'PTA1O', /^Line 5: Unknown pin "PTA1O". The nearest is PTA1/],
  ['active', 'activ', /^Line 6: .*The nearest is active/],
  ['low', 'lwo', /^Line 6: .*The nearest is low/],
  ['active: low', 'type: led', /^Line 6: The key "type" is given twice/],
  ['active: low', 'Type: led', /^Line 6: The key "type" is given twice/],
  ['knob', 'Status', /^Line 7: Two devices have the id/],
  ['      pin: ADC0_SE8', '      {}', /^Line 9: The key "pin" of pins is missing/],
  ['1.5', '1,5', /^Line 11: volts must be a number from 0 to 3.3/],
  ['1.5', '4', /^Line 11: volts must be a number from 0 to 3.3/],
  ['active: low', 'color:', /^Line 6: The value of color is empty. Give one of red, /],
  ['active: low', 'color: #ff0000', /^Line 6: .* A # begins a comment/],
  ['active: low', 'color: a: b', /^Line 6: .* put it in quotes: color: "a: b"/],
  ['    active', '\tactive', /^Line 6: This is not valid YAML or JSON/],
  [CLEAN, '# nothing\n', /^The file is empty/],
])('refuses %j changed to %j', (from, to, message) => {
  expect(() => readBoardFile(Buffer.from(CLEAN.replace(from, to)))).toThrow(message);
});

test('takes a file at the limit, and refuses one past it', () => {
  expect(readBoardFile(Buffer.from(CLEAN.padEnd(MAX_BOARD_FILE_BYTES, '#')))).toEqual(WIRING);
  expect(() => readBoardFile(Buffer.from(CLEAN.padEnd(MAX_BOARD_FILE_BYTES + 1, '#')))).toThrow('1 MiB');
});
