import { expect, it } from 'vitest';
import { Board } from './board';
import { checkWiring } from './full-kit';
import { awaitStatus, program, store } from './testing/programs';

it.each([
  ['MK10DN512Z', 'PTC10'],
  ['MK10DN512', 'DAC1_OUT'],
])('a board file finds CMP0_IN4 of the %s on %s', (part, pin) => {
  const wiring = checkWiring({
    version: 1,
    devices: [{ id: 's', type: 'slider', pins: { pin: 'cmp0_in4' }, volts: 2 }],
  });
  const board = new Board({ firmware: program(), part, wiring });
  expect([board.chip.fabric.pins.net(pin).volts, board.wiring.devices[0].pins]).toEqual([2, { pin }]);
  board.setPin('CMP0_IN4', { volts: 1 });
  expect(board.chip.fabric.pins.net(pin).volts).toBe(1);
});

it.each([
  [0x20, [expect.stringMatching(/OSCINIT.*EREFS\] is clear/)]],
  [0x24, []],
])('a wait for OSCINIT with MCG_C2 at %i ends only for a crystal', (C2, messages) => {
  const code = [store(0x4006_4001, C2), store(0x4006_4000, 0x98), awaitStatus(2)];
  const board = new Board({ firmware: program(...code) });
  board.run(1.5);
  expect(board.diagnostics.map(({ message }) => message)).toEqual(messages);
});
