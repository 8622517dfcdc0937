import { readFileSync } from 'node:fs';
import { basename } from 'node:path';
import { Board, type BoardOptions } from '../../emulator-worker/board';
import { readBoardFile } from '../../emulator-worker/formats/board-file/read';

/** The program in a folder of the project, on the board file beside it. */
export function wiredBoard(folder: string, engine?: BoardOptions['engine']): Board {
  const read = (file: string): Uint8Array =>
    readFileSync(new URL(`../../${folder}/${file}`, import.meta.url));
  return new Board({
    firmware: read(`${basename(folder)}.elf`),
    wiring: readBoardFile(read('board.yaml')),
    engine,
  });
}

export function viewOf(board: Board, id: string): unknown {
  return board.devices().find((device) => device.id === id)?.view;
}
