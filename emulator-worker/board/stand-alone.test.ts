import { expect, test } from 'vitest';
import { Board } from './board';
import { load, program, store } from './testing/programs';

const [LDR_R1_R0, BKPT] = [0x6801, 0xbe00];
const READ_DHCSR = [...load(0, 0xe000_edf0), LDR_R1_R0];
const MARK = 0x2000_0000;

test.each([
  ['has seen the debugger', READ_DHCSR, false, 'not-modelled', 1],
  ['has not asked', [], false, 'fault', 0],
  ['stands alone', READ_DHCSR, true, 'fault', 0],
])('a breakpoint in firmware that %s', (_, before, standAlone, code, wentOn) => {
  const firmware = program(before, [BKPT], store(MARK, 1));
  const board = new Board({ firmware, part: 'MK10DN512Z', standAlone });
  board.run(1e-4);
  expect([board.diagnostics[0].code, board.readWord(MARK)]).toEqual([code, wentOn]);
});
