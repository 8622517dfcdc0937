import { readFileSync } from 'node:fs';
import { expect, it } from 'vitest';
import { Board } from '../../emulator-worker/board';
import { readBoardFile } from '../../emulator-worker/formats/board-file/read';
import { decode, recordVcd } from './sigrok';

it("sigrok reads the sd-card demo's commands, and the card's responses", () => {
  const file = (name) => readFileSync(new URL(`../../public/demos/sd-card/${name}`, import.meta.url));
  const board = new Board({ firmware: file('sd-card.elf'), wiring: readBoardFile(file('board.yaml')) });
  const fields = decode(recordVcd(board, 0.012), 'sdcard_sd:cmd=PTE3:clk=PTE2', 'field-cmd:field-arg');
  const numbers = fields.map((field) => Number(/\((\d+)\)|(0x\w+)/.exec(field)?.slice(1).find(Boolean)));
  // CMD0, then CMD8 and its echo.
  expect(numbers.slice(0, 6)).toEqual([0, 0, 8, 0x1aa, 8, 0x1aa]);
  // At 25 MHz: the partition table, then the boot sector, each with the status "ready, in transfer state".
  expect(numbers.slice(numbers.indexOf(17)).slice(0, 8)).toEqual([17, 0, 17, 0x900, 17, 64, 17, 0x900]);
});
