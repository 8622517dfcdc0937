import { describe, expect, test } from 'vitest';
import { Board } from './board';
import { InputLog, MAX_INPUT_LOG_BYTES } from './inputs';
import { findPart } from './names';
import { selfWiring } from './self-wiring';
import { BARE_WIRING, DEFAULT_WIRING } from './wiring';

const SIM_SCGC5 = 0x4004_8038;
const PORTA_PCR = 0x4004_9000;
const GPIOA_PDDR = 0x400f_f014;

/** Unlocks and disables the watchdog, then sleeps. */
function sleeper() {
  const image = new Uint8Array(0x410).fill(0xff);
  const code = [
    ...[0xf242, 0x0000, 0xf2c4, 0x0005], // r0 = 0x40052000
    ...[0xf24c, 0x5120, 0x81c1], // WDOG_UNLOCK = 0xC520
    ...[0xf64d, 0x1128, 0x81c1], // WDOG_UNLOCK = 0xD928
    ...[0xbf00, 0xbf00, 0x2110, 0x8001], // WDOG_STCTRLH = 0x10
    ...[0xbf30, 0xe7fd], // wfi, for ever
  ];
  image.set(new Uint8Array(Uint32Array.of(0x2000_1000, 0x101).buffer));
  image.set(new Uint8Array(Uint16Array.from(code).buffer), 0x100);
  image[0x40c] = 0xfe;
  return image;
}

const makeBoard = (...devices) => new Board({ firmware: sleeper(), wiring: { version: 1, devices } });
const pin = (board, name) => board.pins().find((each) => each.name === name);
const viewOf = (board, id) => board.devices().find((each) => each.id === id).view;

describe('time', () => {
  test('many short runs add up exactly', () => {
    const board = makeBoard();
    for (let step = 0; step < 10_000; step++) board.run(1e-7);
    expect(board.picoseconds).toBe(1_000_000_000n);
  });

  test('a month passes to the picosecond, with an input on time in its middle', () => {
    const board = makeBoard();
    board.setPin('PTE1', 1, 2_000_000.5);
    board.run(2_592_000);
    board.run(1e-12);
    expect(board.picoseconds).toBe(2_592_000n * 10n ** 12n + 1n);
    expect(board.measure('PTE1').highSeconds).toBeCloseTo(591_999.5, 3);
  });

  test('a listener can stop a run', () => {
    const board = makeBoard();
    board.setPin('PTA4', 0, 0.25);
    board.diagnosed.on(() => board.stop());
    board.run(1);
    expect(board.seconds).toBe(0.25);
  });
});

describe('inputs', () => {
  test('a pin takes levels and voltages, and its first level is no edge', () => {
    const board = makeBoard();
    board.setPin('pte1', 1);
    board.setPin('PTE1', { volts: 0.7 }, 0.002);
    board.setPin('PTE1', 'z', 0.004);
    board.run(0.003);
    expect(pin(board, 'PTE1')).toMatchObject({ number: 2, level: 0, volts: 0.7, forced: { volts: 0.7 } });
    board.run(0.001);
    expect(pin(board, 'PTE1')).toMatchObject({ floating: true, forced: 'z' });
    expect(board.report().pins).toEqual({ PTE1: { level: 0, edges: 1, hz: null, duty: null } });
  });

  test('resets are reported by cause', () => {
    const board = makeBoard();
    board.run(1);
    board.reset();
    board.run(1);
    board.powerCycle();
    expect(board.report().resets).toEqual([
      { seconds: 0, cause: 'power-on' },
      { seconds: 1, cause: 'pin' },
      { seconds: 2, cause: 'power-on' },
    ]);
  });

  test('a refused input names its cause, and is not logged', () => {
    const board = new Board({ firmware: sleeper(), wiring: DEFAULT_WIRING });
    expect(() => board.setPin('PTF0', 1)).toThrow('Unknown pin "PTF0"');
    expect(() => board.setPin('PTE0', { volts: NaN })).toThrow('A pin takes');
    expect(() => board.setControl('slidr1', 'volts', 1)).toThrow('The nearest is slider1');
    expect(() => board.setControl('slider1', 'volts', 4)).toThrow('from 0 to 3.3');
    expect(() => board.sendSerial(6, Uint8Array.of(1))).toThrow('no UART 6');
    expect(() => board.run(-1)).toThrow('zero or more');
    expect(board.inputs.count).toBe(0);
  });

  test('a snapshot and the log repeat a run, changes of wiring included', () => {
    const board = new Board({ firmware: sleeper(), wiring: DEFAULT_WIRING });
    board.setPin('PTE2', 1, 0.35);
    board.run(0.1);
    const snapshot = structuredClone(board.save());
    board.setControl('slider1', 'volts', 3);
    board.run(0.1);
    board.setPin('PTE1', 1);
    board.setWiring({ version: 1, devices: board.wiring.devices.slice(3) });
    board.run(0.1);
    board.setControl('button1', 'pressed', true);
    board.reset();
    board.run(0.1);
    const [end, inputs] = [board.save(), board.inputs.entries.slice(snapshot.inputCount)];

    for (const again of [board, makeBoard()]) {
      again.restore(snapshot);
      expect(again.wiring).toEqual(DEFAULT_WIRING);
      for (const { picoseconds, input } of inputs) {
        again.runUntil(picoseconds);
        again.apply(input);
      }
      again.run(0.1);
      expect(again.report()).toEqual(board.report());
      expect(Object.keys(again.save().state.parts).sort()).toEqual(Object.keys(end.state.parts).sort());
      for (const [name, part] of Object.entries(again.save().state.parts)) {
        if (!name.includes('memory')) expect(part, name).toEqual(end.state.parts[name]);
      }
      expect(again.inputs.count).toBe(end.inputCount);
    }
  });

  test('the log drops its oldest entries', () => {
    const log = new InputLog();
    const input = { kind: 'serial', uart: 0, bytes: new Uint8Array(MAX_INPUT_LOG_BYTES / 16) };
    for (let count = 0n; count < 100n; count++) log.add({ picoseconds: count, input });
    expect(log.entries.length).toBeLessThanOrEqual(16);
    expect([log.count, log.entries[0].picoseconds]).toEqual([100, BigInt(log.dropped)]);
  });
});

describe('devices', () => {
  test('an LED is dark while its pin floats, and counts the time that it is lit', () => {
    const board = makeBoard({ id: 'led', type: 'led', pins: { pin: 'PTE1' }, active: 'low' });
    [0, 1, 0, 'z'].forEach((value, second) => board.setPin('PTE1', value, second + 1));
    board.run(1.5);
    expect(viewOf(board, 'led')).toEqual({ lit: true, litSeconds: 0.5 });
    board.run(5);
    expect(viewOf(board, 'led')).toEqual({ lit: false, litSeconds: 2 });
  });

  test('a button closes to its rail, against its pull', () => {
    const board = makeBoard({ id: 'key', type: 'button', pins: { pin: 'PTE1' }, to: 'vdd', pull: true });
    expect(pin(board, 'PTE1')).toMatchObject({ level: 0, floating: false });
    board.setControl('key', 'pressed', true);
    board.setWiring(board.wiring);
    expect(pin(board, 'PTE1').level).toBe(1);
    board.setWiring(BARE_WIRING);
    expect(pin(board, 'PTE1').floating).toBe(true);
  });

  test('a slider loads its pin once moved, and keeps its position in the wiring', () => {
    const board = makeBoard({ id: 'knob', type: 'slider', pins: { pin: 'PTB0' } });
    expect(pin(board, 'PTB0').floating).toBe(true);
    board.setControl('knob', 'volts', 1.2);
    expect(pin(makeBoard(...board.wiring.devices), 'PTB0').volts).toBe(1.2);
  });
});

test('the board wires itself to the pins that firmware uses, and changes none of them', () => {
  const board = makeBoard({ id: 'mine', type: 'led', pins: { pin: 'PTA8' } });
  expect(selfWiring(board)).toEqual({ devices: [], scopes: [], terminals: [] });
  const { bus } = board.chip.fabric;
  bus.write(SIM_SCGC5, 4, 1 << 9);
  Object.entries({ 5: 0x100, 6: 0x103, 7: 0x102, 8: 0x100, 9: 0x100 }).forEach(([index, pcr]) =>
    bus.write(PORTA_PCR + 4 * index, 4, pcr),
  );
  bus.write(GPIOA_PDDR, 4, (1 << 5) | (1 << 8));
  expect(pin(board, 'PTA6')).toMatchObject({ direction: 'input', function: 'PTA6', pull: 'up', level: 1 });
  const { devices } = selfWiring(board);
  expect(devices).toMatchObject([
    { type: 'led', pins: { pin: 'PTA5' } },
    { type: 'button', pins: { pin: 'PTA6' }, to: 'ground' },
    { type: 'button', pins: { pin: 'PTA7' }, to: 'vdd' },
  ]);
  const before = board.pins();
  board.setWiring({ version: 1, devices });
  expect(board.pins()).toEqual(before);
});

test('memory is read past a closed clock gate, without a diagnostic', () => {
  const board = makeBoard();
  expect([...board.readMemory(3, 3)]).toEqual([0x20, 0x01, 0x01]);
  expect(board.readWord(PORTA_PCR + 4 * 5)).toBe(0);
  expect(() => board.readWord(0x3000_0000)).toThrow('nothing at 0x30000000');
  expect(board.diagnostics).toEqual([]);
});

test.each([
  ['mk10dn512vlq10', 'MK10DN512'],
  ['mk10dx128z', 'MK10DX128Z'],
  ['MK10DX256ZVMD10', 'MK10DX256Z'],
  ['MK10DN512ZVLQ10R', 'MK10DN512Z'],
])('the part %s is the %s', (given, name) => expect(findPart(given).name).toBe(name));
