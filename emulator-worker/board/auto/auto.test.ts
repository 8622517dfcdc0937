import { describe, expect, it } from 'vitest';
import { Board } from '../board';
import { awaitStatus, delay, load, program, read, store } from '../testing/programs';
import { judgeCrystal } from './rates';

/** A PLL at five times the crystal, with a divider that suits 16 to 32 MHz. */
const PBE = [
  store(0x4006_4001, 0x24),
  store(0x4006_4000, 0xa0),
  store(0x4006_4004, 7),
  store(0x4006_4005, 0x50),
  awaitStatus(0x40),
].flat();
const PBE_TO_PEE = [...store(0x4004_8044, 0x0113_0000, 4), ...store(0x4006_4000, 0x20)];
const PEE = [...PBE, ...PBE_TO_PEE];
const uart0 = (SBR) =>
  [
    store(0x4004_8034, 0x400, 4),
    store(0x4006_a000, SBR >> 8),
    store(0x4006_a001, SBR & 0xff),
    store(0x4006_a003, 8),
  ].flat();
const sysTick = (cycles) => [...store(0xe000_e014, cycles - 1, 4), ...store(0xe000_e010, 5, 4)];
const codes = (board, seconds = 0.1) => (board.run(seconds), board.diagnostics.map(({ code }) => code));

describe('the part', () => {
  it.each([
    ['nothing', [], 'MK10DN512Z', 'nothing'],
    ['MC_SRSL', read(0x4007_e001), 'MK10DN512Z', 'nothing'],
    ['the address of the RCM, unused', load(0, 0x4007_f000), 'MK10DN512Z', 'nothing'],
    ['MCG_C7', store(0x4006_400c, 0), 'MK10DN512', 'MCG_C7'],
    ['SMC_PMPROT', store(0x4007_e000, 0x2a), 'MK10DN512', 'SMC_PMPROT'],
    ['the RCM, after 50 ms', [...delay(350_000), ...read(0x4007_f001)], 'MK10DN512', 'the RCM'],
    ['MCG_C7, after 50 ms', [...delay(350_000), ...store(0x4006_400c, 0)], 'MK10DN512', 'MCG_C7'],
    ['a partition command', store(0x4002_0007, 0x80), 'MK10DX256Z', 'partitions FlexNVM'],
  ])('for firmware with %s', (_, code, name, reason) => {
    const board = new Board({ firmware: program(code) });
    expect([board.part.name, board.reasons.part, codes(board)]).toEqual([
      name,
      expect.stringContaining(reason),
      [],
    ]);
  });

  it('has FlexNVM if the image fills some', () => {
    const record = (...bytes) =>
      `:${Buffer.from([...bytes, -bytes.reduce((sum, byte) => sum + byte)]).toString('hex')}\n`;
    const image = program(read(0x4007_f000));
    const lines = Array.from({ length: 16 }, (_, line) =>
      record(128, line >> 1, (line & 1) << 7, 0, ...image.subarray(128 * line, 128 * line + 128)),
    );
    const text = [...lines, record(2, 0, 0, 4, 0x10, 0), record(1, 0, 0, 0, 42), record(0, 0, 0, 1)].join('');
    expect(new Board({ firmware: Buffer.from(text) }).part.name).toBe('MK10DX256');
  });

  it.each([0x4007_f000, 0x4006_400c])('stays as the user chose it, and faults at %i', (address) => {
    const board = new Board({ firmware: program(read(address)), part: 'MK10DN512Z' });
    expect([board.reasons.part, codes(board, 1e-4).slice(0, 2)]).toEqual([null, ['wrong-silicon', 'fault']]);
  });
});

describe('the crystal', () => {
  it.each([
    [[], 16e6, 'MCG'],
    [uart0(651), 20e6, 'UART0 9600 baud'],
    [uart0(521), 16e6, 'UART0 9600 baud'],
    [uart0(20), 16e6, 'UART0 250000 baud'],
    [sysTick(100_000), 20e6, 'period of 1 ms'],
    [sysTick(80_000), 16e6, 'period of 1 ms'],
  ])('follows the evidence, case %#', (code, hz, reason) => {
    const board = new Board({ firmware: program(PEE, code) });
    board.run(0.01);
    expect([board.report().coreHz, board.reasons.crystal]).toEqual([5 * hz, expect.stringContaining(reason)]);
  });

  it('is judged after a long delay too', () => {
    const board = new Board({ firmware: program(delay(350_000), PEE, uart0(651)) });
    board.run(0.1);
    expect(board.report().coreHz).toBe(100e6);
  });

  it('cites no baud rate that held only during the clock switch', () => {
    // Straight from a crystal of 16 MHz, a divisor of 104 gives 9600 baud. From the PLL it gives no usual rate.
    const board = new Board({ firmware: program(uart0(104), PBE, delay(5000), PBE_TO_PEE) });
    expect(board.reasons.crystal).not.toContain('baud');
  });

  it('is not changed for a tick that is plain as it is', () => {
    expect(judgeCrystal({ bauds: [], tickHz: 500 }, 8e6, [16e6])).toBeNull();
  });
});

it('a trial leaves no trace', () => {
  const firmware = program(PEE, uart0(651), store(0x2000_0000, 1), store(0x4006_a007, 0x55));
  const boards = [new Board({ firmware }), new Board({ firmware, part: 'MK10DN512Z', crystal: 20e6 })];
  expect([boards[0].seconds, boards[0].readWord(0x2000_0000)]).toEqual([0, boards[1].readWord(0x2000_0000)]);
  for (const board of boards) board.run(0.01);
  expect(boards[0].report()).toEqual(boards[1].report());
});
