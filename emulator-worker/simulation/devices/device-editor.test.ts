import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Board, DEFAULT_WIRING } from '../../board';
import { readBoardFile } from '../../formats/board-file/read';
import { DeviceEditor } from './device-editor';

const SPI = { sck: 'PTC5', mosi: 'PTC6', miso: 'PTC7', cs: 'PTC4' };

function deskWith(demo = 'blink', wiring = DEFAULT_WIRING) {
  const board = new Board({ firmware: readFileSync(`public/demos/${demo}/${demo}.elf`), wiring });
  return { board, editor: new DeviceEditor({ board: () => board, edit: (_title, change) => change(board) }) };
}

describe('the device editor', () => {
  it('has a catalogue that can cross to the page, with the pins that suit', () => {
    const entries = structuredClone(deskWith().editor.catalogue());
    const scl = entries.find(({ type }) => type === 'lm75')?.pins[0];
    expect(scl?.offers.map(({ pin }) => pin).sort()).toEqual([
      'PTB0',
      'PTB2',
      'PTC10',
      'PTD8',
      'PTE1',
      'PTE19',
    ]);
  });

  it.each(['yaml', 'json'] as const)('saves %s that reads back as the same wiring', (format) => {
    const { board, editor } = deskWith();
    editor.putDevice({ id: 'true', type: 'lm75', pins: { scl: 'PTB2', sda: 'PTB3' }, address: 0x4a }, null);
    editor.putDevice({ id: '1e3', type: 'sram', pins: { cs: 'PTD1' }, width: '16-bit' }, null);
    expect(readBoardFile(new TextEncoder().encode(editor.boardText(format)))).toEqual(board.wiring);
  });

  it('keeps contents through an edit, and refuses one that would lose them', async () => {
    const { board, editor } = deskWith();
    editor.putDevice({ id: 'a', type: 'w25q', pins: SPI, model: 'W25Q32' }, null);
    await editor.loadImage('a', new Blob([new Uint8Array(2 ** 20 + 1).fill(7)]));
    editor.putDevice({ id: 'b', model: 'W25Q16' }, 'a');
    const { wiring } = board;
    expect(() => editor.putDevice({ model: 'W25Q80' }, 'b')).toThrow(/1048577 bytes.* holds 1048576/);
    expect(() => editor.putDevice({ id: 'LED1' }, 'b')).toThrow('Two devices have the id');
    await expect(editor.loadImage('b', new Blob([]))).rejects.toThrow('empty');
    await expect(editor.loadImage('b', new Blob([new Uint8Array(2 ** 21 + 1)]))).rejects.toThrow(
      'holds 2097152',
    );
    expect(board.wiring).toEqual(wiring);
    expect(editor.peek('b', 2 ** 20, 2)).toEqual({ size: 2 ** 21, bytes: Uint8Array.of(7, 0xff) });
  });

  it('resizes a new card, and not one that has been written to', async () => {
    const { editor } = deskWith();
    editor.putDevice({ id: 'card', type: 'sd-card-spi', pins: SPI, size: '8MiB' }, null);
    editor.putDevice({ size: '4MiB' }, 'card');
    expect(editor.peek('card', 510, 2)).toEqual({ size: 2 ** 22, bytes: Uint8Array.of(0x55, 0xaa) });
    await editor.loadImage('card', new Blob(['data']));
    expect(() => editor.putDevice({ size: '8MiB' }, 'card')).toThrow('cannot change its size');
  });

  it('sends a picture only when it has changed', () => {
    const { board, editor } = deskWith('oled', readBoardFile(readFileSync('public/demos/oled/board.yaml')));
    expect(editor.changes().get('display')?.picture).toMatchObject({ width: 128, height: 64 });
    expect(editor.changes().size).toBe(0);
    board.run(0.2);
    expect(
      editor
        .changes()
        .get('display')
        ?.picture?.rgba.some((byte, at) => at % 4 < 3 && byte > 0),
    ).toBe(true);
    expect(editor.changes().size).toBe(0);
  });
});
