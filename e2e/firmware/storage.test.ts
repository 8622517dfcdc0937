import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { Board, ENGINE_NAMES } from '../../emulator-worker/board';
import { readBoardFile } from '../../emulator-worker/formats/board-file/read';
import { addCardFile, listCardFiles, readCardFile } from '../../emulator-worker/formats/card-files';

const file = (path) => readFileSync(new URL(path, import.meta.url));

test('the sd-card demo counts visits in a file that FatFs can read', async () => {
  const wiring = readBoardFile(file('../../public/demos/sd-card/board.yaml'));
  const board = new Board({ firmware: file('../../public/demos/sd-card/sd-card.elf'), wiring });
  const run = (seconds) => {
    let text = '';
    const stop = board.serial.on((_, byte) => (text += String.fromCharCode(byte)));
    board.run(seconds);
    stop();
    return text.replaceAll('\r', '');
  };
  expect(run(0.05)).toBe('This is visit 1.\nVISITS   TXT         6 bytes\n');
  board.setControl('card', 'inserted', false);
  expect(run(0.03)).toBe('Put a card in.\n');
  board.setContents(
    'card',
    await addCardFile(board.contents('card').read(), 'A long name.bin', new Uint8Array(5000)),
  );
  board.setControl('card', 'inserted', true);
  expect(run(0.05)).toBe('This is visit 2.\nVISITS   TXT         6 bytes\nALONGN~1 BIN      5000 bytes\n');
  const image = board.contents('card').read();
  expect(Buffer.from(await readCardFile(image, 'visits.txt')).toString()).toBe('00002\n');
  expect(await listCardFiles(image)).toHaveLength(2);
  expect(board.diagnostics).toEqual([]);
});

test('data, code and a stack work in external SRAM, in the same time on both engines', () => {
  const wiring = { version: 1, devices: [{ id: 'ram', type: 'sram', pins: { cs: 'PTD1' } }] } as const;
  const ends = ENGINE_NAMES.map((engine) => {
    const board = new Board({ firmware: file('flexbus/flexbus.elf'), wiring, engine });
    board.chip.core.translateEagerly();
    board.run(1);
    expect([board.exitStatus, board.diagnostics]).toEqual([0, []]);
    const squares = (4095 * 4096 * 8191) / 6;
    expect(['sum', 'from_code', 'from_stack'].map((name) => board.readWord(name))).toEqual([
      squares % 2 ** 32,
      5050,
      144,
    ]);
    expect(board.readWord(0x6000_0000 + 4 * 1000)).toBe(1e6);
    const [quick, slow] = [0, 4].map(
      (offset) => board.readWord(board.symbol('cycles').address + offset) / 4096,
    );
    // A word is four bus cycles, of four clocks of two core cycles each; the loop itself takes under ten.
    expect(quick).toBeGreaterThan(32);
    expect(quick).toBeLessThan(32 + 12);
    expect(slow - quick).toBeCloseTo(4 * 3 * 2, 1);
    return [board.chip.core.cycles, board.chip.core.instructions];
  });
  expect(ends[0]).toEqual(ends[1]);
});
