// An asynchronous SRAM on the FlexBus pins, with an address latch if it is multiplexed.
import { type Context, type Level, type Net, Strength } from '../kernel';
import type { ParallelCycle, ParallelMemory } from '../kernel/parallel-memory';
import type { Device, DeviceType, Values } from './device';
import { Cells } from './serial-memory/cells';

export interface SramView {
  bytes: number;
  writes: number;
}

/** The chip's pins for FB_AD0 to FB_AD31, FB_A16 to FB_A23, and FB_BE_7_0 to FB_BE_31_24. */
const SHARED_PINS = `D6 D5 D4 D3 D2 C10 C9 C8 C7 C6 C5 C4 C2 C1 C0 B18
B17 B16 B11 B10 B9 B8 B7 B6 C15 C14 C13 C12 B23 B22 B21 B20`.split(/\s/);
const ADDRESS_PINS = 'D8 D9 D10 D11 D12 D13 D14 D15'.split(' ');
const ENABLE_PINS = 'C19 C18 C16 C17'.split(' ');
const FIRST_ADDRESS_PIN = 16;

interface Geometry {
  readonly bytes: number;
  readonly portBytes: number;
  /** The lowest line of the data. */
  readonly shift: number;
  readonly dataLines: number;
  readonly latches: boolean;
  readonly addressBits: number;
  /** Address bits that come from FB_A, as their shared lines carry data. */
  readonly ownLines: number;
  /** The byte enable of each byte of the port. */
  readonly enables: readonly number[];
}

function geometry({ size, width, lanes, multiplexed }: Values): Geometry {
  const bytes = parseInt(String(size)) * (String(size).endsWith('MiB') ? 2 ** 20 : 2 ** 10);
  const portBytes = parseInt(String(width)) / 8;
  const shift = lanes === 'low' ? 0 : 32 - 8 * portBytes;
  const dataLines = (-1 >>> (32 - 8 * portBytes)) << shift;
  const latches = multiplexed === true || shift === 0;
  const addressBits = bytes - portBytes;
  return {
    ...{ bytes, portBytes, shift, dataLines, latches, addressBits },
    ownLines: latches ? 0 : addressBits & dataLines,
    enables: Array.from({ length: portBytes }, (_, byte) => (lanes === 'low' ? 3 - byte : shift / 8 + byte)),
  };
}

function linesIn(mask: number): number[] {
  return Array.from({ length: 32 }, (_, line) => line).filter((line) => (mask >> line) & 1);
}

function impliedPins(settings: Values): Record<string, string> {
  const { portBytes, dataLines, latches, addressBits, ownLines, enables } = geometry(settings);
  const pins = [
    ['rw', 'C11'],
    ['oe', 'B19'],
    ...(latches ? [['ale', 'D0']] : []),
    ...linesIn(dataLines | addressBits).map((line) => [`ad${line}`, SHARED_PINS[line]]),
    ...linesIn(ownLines).map((line) => [`a${line}`, ADDRESS_PINS[line - FIRST_ADDRESS_PIN]]),
    ...(portBytes > 1 ? enables.map((lane) => [`be${lane}`, ENABLE_PINS[lane]]) : []),
  ];
  return Object.fromEntries(pins.map(([role, pin]) => [role, `PT${pin}`]));
}

function createSram(
  context: Context,
  nets: Readonly<Record<string, Net>>,
  settings: Values,
): Device<SramView> {
  const { bytes, portBytes, shift, dataLines, latches, addressBits, ownLines, enables } = geometry(settings);
  const { cs, rw, oe, ale } = nets;
  const cells = new Cells(context, bytes, 0);
  const state = context.keep(() => ({ writes: 0, latched: 0, open: false, writing: false }));

  const exchange = (cycle: ParallelCycle): number => {
    const at =
      (latches ? cycle.latched : (cycle.shared & ~ownLines) | (cycle.address & ownLines)) & addressBits;
    let levels = 0;
    for (let byte = 0; byte < portBytes; byte++) {
      if (!cycle.write) levels |= cells.get(at + byte) << (shift + 8 * byte);
      else if (portBytes === 1 || (cycle.enables >> enables[byte]) & 1)
        cells.set(at + byte, (cycle.shared >>> (shift + 8 * byte)) & 0xff);
    }
    if (cycle.write) state.writes++;
    return levels;
  };
  const memory: ParallelMemory = {
    nets: Object.values(nets),
    strobes: latches ? [rw, oe, ale] : [rw, oe],
    dataLines,
    replaying: false,
    exchange,
  };
  cs.memory = memory;
  context.own(() => cs.memory === memory && (cs.memory = null));

  const levelsOf = (role: string, mask: number): number =>
    linesIn(mask).reduce((levels, line) => levels | ((nets[`${role}${line}`]?.level ?? 0) << line), 0);
  const cycleOnPins = (write: boolean): ParallelCycle => ({
    write,
    latched: state.latched,
    shared: levelsOf('ad', dataLines | addressBits),
    address: levelsOf('a', ownLines),
    enables: ~levelsOf('be', 0xf),
  });
  const outputs = linesIn(dataLines).map((line) => ({
    line,
    driver: context.driver(nets[`ad${line}`], Strength.Output),
  }));
  const drive = (levels: number | null): void => {
    for (const { line, driver } of outputs)
      driver.drive(levels === null ? null : (((levels >> line) & 1) as Level));
  };
  const followPins = (): void => {
    const selected = cs.level === 0;
    const latching = latches && ale.level === 1;
    const writing = selected && rw.level === 0;
    if (state.writing && !writing && !memory.replaying) exchange(cycleOnPins(true));
    state.writing = writing;
    drive(selected && !writing && !latching && oe.level === 0 ? exchange(cycleOnPins(false)) : null);
  };
  const followLatch = (): void => {
    if (state.open) state.latched = levelsOf('ad', addressBits);
    state.open = ale.level === 1;
    followPins();
  };

  // Pull-ups keep it quiet until the pins are muxed.
  for (const net of [cs, rw, oe]) context.driver(net, Strength.Resistor).drive(1);
  for (const net of [cs, rw, oe]) context.own(net.changed.on(followPins));
  if (latches) context.own(ale.changed.on(followLatch));
  else {
    for (const line of linesIn(addressBits)) {
      const net = nets[`${(ownLines >> line) & 1 ? 'a' : 'ad'}${line}`];
      context.own(net.changed.on(() => cs.level === 0 && followPins()));
    }
  }
  return { view: () => ({ bytes, writes: state.writes }), contents: cells };
}

export const SRAM: DeviceType<SramView> = {
  title: 'SRAM (FlexBus)',
  pins: ['cs'],
  suits: { cs: '^FB_CS\\d_b$' },
  impliedPins,
  settings: {
    size: {
      kind: 'choice',
      initial: '512KiB',
      choices: ['32KiB', '64KiB', '128KiB', '256KiB', '512KiB', '1MiB', '2MiB', '4MiB', '8MiB', '16MiB'],
    },
    width: { kind: 'choice', initial: '8-bit', choices: ['8-bit', '16-bit', '32-bit'] },
    lanes: { kind: 'choice', initial: 'high', choices: ['high', 'low'] },
    multiplexed: { kind: 'boolean', initial: false },
  },
  controls: {},
  create: createSram,
};
