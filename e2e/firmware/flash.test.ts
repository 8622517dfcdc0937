import { readFileSync } from 'node:fs';
import { describe, expect, it } from 'vitest';
import { Board, ENGINE_NAMES } from '../../emulator-worker/board';

describe.each(ENGINE_NAMES)('flash firmware on the %s', (engine) => {
  const load = (path, part = 'auto') =>
    new Board({ firmware: readFileSync(new URL(path, import.meta.url)), engine, part });

  function reprogrammed() {
    const board = load('flash/flash.elf');
    board.run(0.05);
    return board;
  }

  it('erases and programs from RAM, and then runs the new code', () => {
    const board = reprogrammed();
    const { address } = board.symbol('sums');
    expect([board.readWord(address), board.readWord(address + 4)]).toEqual([10_000, 20_000]);
    expect(board.readWord('erase_cycles') / 100e6).toBeCloseTo(0.014, 5);
    expect(board.diagnostics).toEqual([]);
  });

  it('is reported when it waits in the block that it programs, though the cache serves it', () => {
    const board = reprogrammed();
    board.sendSerial(0, Buffer.from('c'));
    board.run(0.001);
    expect(board.readWord('status_from_flash')).toBe(0x80);
    expect(board.diagnostics).toMatchObject([{ code: 'flash-collision', count: 1 }]);
  });

  it('locks up when PFAPR shuts the core out', () => {
    const board = reprogrammed();
    board.sendSerial(0, Buffer.from('p'));
    board.run(0.001);
    expect(board.report().resets.map(({ cause }) => cause)).toEqual(['power-on', 'lockup']);
  });

  it('counts boots in EEPROM through a reset and a power cycle', () => {
    const board = load('../../public/demos/boot-counter/boot-counter.elf', 'MK10DX256Z');
    let text = '';
    board.serial.on((_, byte) => (text += String.fromCharCode(byte)));
    board.run(0.5);
    board.reset();
    board.run(0.03);
    board.powerCycle();
    board.run(0.03);
    expect(text.match(/A new chip|Boot number \d+/g)).toEqual([
      'A new chip',
      'Boot number 1',
      'Boot number 2',
      'Boot number 3',
    ]);
    expect(['PTA10', 'PTA11', 'PTA28'].map((pin) => board.report().pins[pin].level)).toEqual([0, 0, 1]);
    expect(board.diagnostics).toEqual([]);
  });
});
