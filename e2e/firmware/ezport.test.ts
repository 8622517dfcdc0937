import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Board, checkWiring } from '../../emulator-worker/board';
import { readFirmware } from '../../emulator-worker/firmware';

const [SP, RDSR, WREN, RESET, BE] = [0x02, 0x05, 0x06, 0xb9, 0xc7];
const demo = (name) => readFileSync(new URL(`../../public/demos/${name}/${name}.elf`, import.meta.url));
const strap = (closed) =>
  checkWiring({ version: 1, devices: [{ id: 'strap', type: 'switch', pins: { pin: 'PTA4' }, closed }] });

function listening(options = {}) {
  const board = Object.assign(new Board({ firmware: demo('blink'), ...options }), { text: '' });
  board.serial.on((_, byte) => (board.text += String.fromCharCode(byte)));
  return board;
}

test.each([
  ['a device', { wiring: strap(true) }, () => {}],
  ['a pin that is set', {}, (board) => board.setPin('PTA4', 0)],
  ['a pin that is set for time zero', {}, (board) => board.setPin('PTA4', 0, 0)],
])('the first power-on enters EzPort mode by %s', (_, options, hold) => {
  const board = listening(options);
  hold(board);
  board.run(0.02);
  expect([board.chip.core.instructions, board.report().resets]).toEqual([
    0,
    [{ seconds: 0, cause: 'power-on' }],
  ]);
  expect(board.diagnostics).toMatchObject([{ message: expect.stringContaining('EzPort mode') }]);
});

test('a strap that is opened before time starts leaves no trace', () => {
  const [plain, strapped] = [listening(), listening({ wiring: strap(true) })];
  strapped.setControl('strap', 'closed', false);
  for (const board of [plain, strapped]) board.run(0.02);
  expect(plain.text).not.toBe('');
  expect([strapped.text, strapped.chip.core.cycles, strapped.diagnostics]).toEqual([
    plain.text,
    plain.chip.core.cycles,
    [],
  ]);
});

test("a debugger's writes outlast a pin that moves before time starts", () => {
  const RAM = 0x2000_3000;
  const [started, held] = [listening(), listening()];
  for (const board of [started, held]) {
    board.writeMemory(RAM, Uint8Array.of(42));
    board.writeRegister('r9', 7);
    board.setPin('PTA4', 0);
  }
  started.setPin('PTA4', 1);
  for (const board of [started, held]) board.run(1e-7);
  expect([started.readWord(RAM), started.readRegister('r9'), started.diagnostics]).toEqual([42, 7, []]);
  expect([held.readWord(RAM), held.chip.resets.coreWaiting]).toEqual([42, true]);
});

test('a host on the pins puts another program in, which then runs', () => {
  const board = listening();
  board.setPin('PTA4', 0);
  board.run(1e-6);
  board.setPin('PTA4', 1);
  const send = (...bytes) => {
    let answer = 0;
    board.setPin('PTA4', 0);
    for (const bit of bytes.flatMap((byte) => [7, 6, 5, 4, 3, 2, 1, 0].map((at) => (byte >> at) & 1))) {
      board.setPin('PTA0', 0);
      board.setPin('PTA1', bit);
      board.setPin('PTA0', 1);
      answer = ((answer << 1) | board.chip.fabric.pins.net('PTA2').level) & 0xff;
    }
    board.setPin('PTA4', 1);
    return answer;
  };
  const write = (...bytes) => {
    send(WREN);
    send(...bytes);
    while (send(RDSR, 0) & 1) board.run(0.005);
  };
  const { segments } = readFirmware(demo('can'));
  const image = new Uint8Array(4096).fill(0xff);
  for (const { address, data } of segments) image.set(data, address);
  write(BE);
  for (let at = 0; at < image.length; at += 256) {
    write(SP, 0, at >> 8, 0, ...image.subarray(at, at + 256));
  }
  send(RESET);
  board.run(0.02);
  const direct = listening({ firmware: demo('can') });
  direct.run(0.02);
  expect(direct.text).toContain('CAN');
  expect(board.text).toBe(direct.text);
});
