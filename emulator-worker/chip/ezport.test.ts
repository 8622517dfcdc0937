import { expect, test } from 'vitest';
import { PARTS } from '../parts';
import { TestChip } from './testing/test-chip';

const [SP, READ, WRDI, RDSR, WREN, FAST_READ, BE, SE] = [0x02, 0x03, 0x04, 0x05, 0x06, 0x0b, 0xc7, 0xd8];
const [RESET, WRFCCOB, FAST_RDFCCOB, WRFLEXRAM, RDFLEXRAM, FAST_RDFLEXRAM] = [
  0xb9, 0xba, 0xbb, 0xbc, 0xbd, 0xbe,
];
const [WIP, WEN, BEDIS, FLEXRAM, WEF, FS] = [0x01, 0x02, 0x04, 0x08, 0x40, 0x80];
const PHRASE = [1, 2, 3, 4, 5, 6, 7, 8];
const at = (address) => [address >> 16, (address >> 8) & 0xff, address & 0xff];
const fccob = (...bytes) => [...bytes, ...Array(12 - bytes.length).fill(0)];

/** A host on the pins. `config` holds bytes of the flash configuration field by address. */
function host(config = {}, part = PARTS[0], idleClock = 0) {
  const chip = new TestChip({ part });
  const [clock, data, select, reset] = ['PTA0', 'PTA1', 'PTA4', 'RESET_b'].map((pin) => chip.driver(pin));
  for (const [address, byte] of Object.entries(config))
    chip.chip.fabric.memories.program(Number(address), Uint8Array.of(byte));
  const enter = () => {
    clock.drive(idleClock);
    for (const [pin, level] of [
      [reset, 0],
      [select, 0],
      [reset, 1],
      [select, 1],
    ]) {
      pin.drive(level);
      chip.run(1e-6);
    }
  };
  const exchange = (byte, bits = 8) => {
    let answer = 0;
    for (let bit = 7; bit >= 8 - bits; bit--) {
      clock.drive(0);
      data.drive((byte >> bit) & 1);
      answer = (answer << 1) | chip.net('PTA2').level;
      clock.drive(1);
    }
    clock.drive(idleClock);
    return answer;
  };
  /** Takes no time, so that the waits of a test are exact. */
  const send = (bytes, count = 0, extraBits = 0) => {
    select.drive(0);
    const answers = [...bytes, ...Array(count).fill(0)].map((byte) => exchange(byte));
    exchange(0, extraBits);
    select.drive(1);
    return answers.slice(bytes.length);
  };
  const status = () => send([RDSR], 1)[0];
  const write = (bytes, seconds = 0) => {
    send([WREN]);
    send(bytes);
    chip.run(seconds);
  };
  enter();
  return { chip, enter, send, status, write, read: (address, count) => send([READ, ...at(address)], count) };
}

test.each([0, 1])(
  'EZP_CS at reset keeps the core and the watchdog still, and reads flash (CPOL %i)',
  (idle) => {
    const { chip, send, status, read } = host({}, PARTS[0], idle);
    chip.run(5);
    expect([chip.chip.resets.count, chip.chip.resets.coreWaiting, chip.chip.core.sleeping]).toEqual([
      2,
      true,
      false,
    ]);
    expect(status()).toBe(0);
    expect(read(0, 6)).toEqual([0, 0, 0, 0x20, 9, 0]);
    expect(send([FAST_READ, ...at(0x40c), 0], 2)).toEqual([0xfe, 0xff]);
    expect(chip.diagnostics.map(({ message }) => message)).toEqual([expect.stringContaining('EzPort mode')]);
  },
);

test('FOPT disables it, and PTA4 is then the NMI', () => {
  const { chip, status } = host({ 0x40d: 0xfd });
  chip.run(100e-6);
  expect(chip.chip.resets.coreWaiting).toBe(false);
  // Only the pull-up answers.
  expect(status()).toBe(0xff);
  expect(chip.diagnostics[0].message).toContain('still the NMI');
});

test('a write needs WREN and whole bytes', () => {
  const { send, status } = host();
  send([SE, ...at(0)]);
  send([WREN], 0, 3);
  expect(status()).toBe(0);
  send([WREN]);
  expect(status()).toBe(WEN);
  send([WRDI]);
  expect(status()).toBe(0);
});

test('it programs a section in 2.4 ms and erases a sector in 14 ms, across a snapshot', () => {
  const { chip, status, write, read } = host();
  const bytes = Array.from({ length: 512 }, (_, index) => index % 251);
  write([SP, ...at(0x800), ...bytes], 2.39e-3);
  const snapshot = chip.kernel.store.save();
  for (let pass = 0; pass < 2; pass++) {
    chip.kernel.store.restore(snapshot);
    expect([status(), ...read(0, 1)]).toEqual([WIP | WEN, 0xff]);
    chip.run(0.02e-3);
    expect(status()).toBe(0);
    expect(read(0x800, 512)).toEqual(bytes);
    write([SE, ...at(0x800)], 13.9e-3);
    expect(status()).toBe(WIP | WEN);
    chip.run(0.2e-3);
    expect([status(), ...read(0x800, 1), ...read(0, 1)]).toEqual([0, 0xff, 0]);
  }
});

test.each([
  ['a misaligned section', {}, [SP, ...at(0x804), ...PHRASE]],
  ['part of a phrase', {}, [SP, ...at(0x800), 1, 2]],
  ['a protected sector', { 0x408: 0xfe }, [SE, ...at(0x800)]],
  ['FlexRAM past its end', {}, [WRFLEXRAM, ...at(0x1000), 1, 2, 3, 4]],
])('%s sets WEF, which reading the status clears', (_name, config, bytes) => {
  const { status, write, read } = host(config);
  write(bytes, 0.1);
  expect(read(0, 1)).toEqual([0xff]);
  expect([status(), status(), ...read(0, 1)]).toEqual([WEF, 0, 0]);
});

test('it runs any flash command, and reads its result', () => {
  const { send, write } = host();
  write([WRFCCOB, ...fccob(0x43, 2, 0, 0, 9, 8, 7, 6)], 1e-3);
  write([WRFCCOB, ...fccob(0x41, 2)], 1e-3);
  expect(send([FAST_RDFCCOB, 0], 8)).toEqual([0x41, 2, 0, 0, 9, 8, 7, 6]);
});

test('it reaches FlexNVM and EEPROM, and starts with the FlexRAM as RAM', () => {
  const { chip, enter, send, status, write, read } = host(
    {},
    PARTS.find(({ name }) => name === 'MK10DX256Z'),
  );
  write([WRFCCOB, ...fccob(0x80, 0, 0, 0, 0x32, 0x03)], 1);
  enter();
  expect(status()).toBe(FLEXRAM | WIP);
  chip.run(1e-3);
  write([SP, ...at(0x800000), ...PHRASE], 1e-3);
  expect([status(), ...read(0x800000, 8)]).toEqual([0, ...PHRASE]);
  write([WRFCCOB, ...fccob(0x81, 0)], 0.01);
  write([WRFLEXRAM, ...at(4), 1, 2, 3, 4], 0.01);
  expect(status()).toBe(FLEXRAM);
  expect(send([RDFLEXRAM, ...at(0)], 6)).toEqual([255, 255, 255, 255, 1, 2]);
  expect(send([FAST_RDFLEXRAM, ...at(4), 0], 4)).toEqual([1, 2, 3, 4]);
});

test('a secured chip shows and changes nothing until a bulk erase, which ignores protection', () => {
  const { chip, send, status, write, read } = host({ 0x408: 0, 0x40c: 0xff });
  expect([status(), ...read(0, 1), ...send([FAST_RDFCCOB, 0], 1)]).toEqual([FS, 0xff, 0xff]);
  write([SE, ...at(0)]);
  expect(status()).toBe(FS | WEN);
  write([WRFCCOB, ...fccob(0x06, 0, 8, 0)]);
  expect(status()).toBe(FS | WEF);
  write([BE], 0.869);
  expect(status()).toBe(FS | WEN | WIP);
  chip.run(0.002);
  expect([status(), ...read(0, 1), ...read(0x40c, 1)]).toEqual([0, 0xff, 0xfe]);
});

test.each([[[BE]], [[WRFCCOB, ...fccob(0x44)]]])('with mass erase disabled it stays shut', (bytes) => {
  const { chip, status, write } = host({ 0x40c: 0xef });
  write(bytes, 1);
  expect(status()).toBe(FS | BEDIS | WEF);
  expect(chip.chip.fabric.memories.main.flash[3]).toBe(0x20);
});

test('RESET starts the program that the host wrote', () => {
  const { chip, send, write } = host();
  write([BE], 1);
  // A vector table, then `movs r0, #42; wfi`.
  write([SP, ...at(0), 0, 0, 0, 0x20, 9, 0, 0, 0, 42, 0x20, 0x30, 0xbf, 0, 0, 0, 0], 1e-3);
  send([RESET]);
  chip.run(100e-6);
  expect([chip.chip.resets.log.at(-1).cause, chip.chip.core.state.r[0]]).toEqual(['ezport', 42]);
});
