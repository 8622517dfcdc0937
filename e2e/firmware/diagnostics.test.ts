import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { Board, checkWiring, DEFAULT_WIRING, ENGINE_NAMES } from '../../emulator-worker/board';
import { BOARD_OPTIONS, narrate } from '../../emulator-worker/cli/board-options';
import { readArguments } from '../../emulator-worker/cli/options';
import { Debugger } from '../../emulator-worker/debug/debugger';
import { History } from '../../emulator-worker/debug/history';
import { readFirmware, toMinimalElf } from '../../emulator-worker/firmware';
import { readSections } from '../../emulator-worker/firmware/elf';
import { readBoardFile } from '../../emulator-worker/formats/board-file/read';
import { readScenario } from '../../emulator-worker/formats/scenario/read';
import { DIAGNOSTIC_CODES } from '../../emulator-worker/kernel';
import { runScenario } from '../../emulator-worker/scenario/run';
import { Simulation } from '../../emulator-worker/simulation/simulation';

const file = (path) => new URL(path, import.meta.url);
const firmware = readFileSync(file('diagnostics/diagnostics.elf'));
const source = readFileSync(file('diagnostics/main.c'), 'utf8');
const NAMES = /MISTAKES\[\]\)\(void\) = \{([^}]*)/.exec(source)[1].match(/\w+/g);

const THERMOMETER = { type: 'lm75', pins: { scl: 'PTB2', sda: 'PTB3' } };
const CARD = {
  type: 'sd-card',
  pins: { clk: 'PTE2', cmd: 'PTE3', d0: 'PTE1', d1: 'PTE0', d2: 'PTE5', d3: 'PTE4' },
};

/** By function: the codes that it raises, what the first message says, and what its board needs. */
const MISTAKES = {
  watchdog: ['watchdog-reset', /timed out|time-out|refresh/],
  clock_gate: [
    'clock-gate fault',
    /^PORTC_PCR5 was written at main.c:\d+ in clock_gate while .* Set SIM_SCGC5\[PORTC\] first/,
  ],
  wild_pointer: [
    'fault',
    /^HardFault at main.c.*CFSR\[PRECISERR\].*0x30000000.*The instruction is "ldr r\d, \[r\d/,
  ],
  sram_boundary: ['sram-boundary fault', /0x1FFFFFFE/],
  pll_not_started: ['stuck-polling', /^MCG_S\[LOCK\] .* Set MCG_C6\[PLLS\]/],
  receiver_off: ['stuck-polling', /^UART0_S1\[RDRF\] .* Set UART0_C2\[RE\]/],
  timer_not_started: ['stuck-polling', /^PIT_TFLG1\[TIF\] .*TEN/],
  key_not_digital: ['stuck-polling', /^GPIOE_PDIR.*PORTE_PCR26\[MUX\]/],
  flag_not_cleared: ['interrupt-storm', /PIT0 \(IRQ 68\).* in PIT0_IRQHandler .*PIT_TFLG0\[TIF\]/],
  no_handler: ['unhandled-interrupt', /^PIT2 \(IRQ 70\).* in Default_Handler .*PIT2_IRQHandler/],
  gpio_not_muxed: ['pin-not-muxed', /^GPIO drives PTC5 .*PORTC_PCR5\[MUX\]/],
  uart_not_muxed: ['pin-not-muxed', /UART0_TX.*PTB17 to 3/],
  contention: ['pin-contention', /^On PTC6, /],
  nmi_pin: ['nmi-pin', /PORTA_PCR4\[MUX\]/],
  fast_bus: ['clock-out-of-range', /bus clock is 100 MHz.*OUTDIV2/],
  flash_collision: ['flash-collision', /RAM/],
  ftm_pending: ['ftm-pending', /FTM0_MOD/],
  // 20.97 MHz / 16 / 108, and / 54.
  baud_mismatch: ['baud-mismatch', /^UART3 is set to 12136 baud, but frames reach PTC16 at 24273 baud/],
  main_stack: ['stack-overflow', /^The main stack ran into \w+ at main.c:\d+ in recurse/],
  process_stack: ['stack-overflow', /^The process stack ran out of task_stack/],
  uninitialized: ['uninitialized-read', /\(boot_count\) was read/],
  rev2_reset_status: ['wrong-silicon fault', /the RCM of mask rev 2.*MC_SRSH/],
  rev2_oscillator: ['wrong-silicon fault', /MCG_C7/],
  rev2_power_modes: ['wrong-silicon', /SMC_PMPROT/],
  usb: ['wrong-silicon fault', /USB0/],
  fpu_enable: ['wrong-silicon', /CPACR/],
  fpu_instruction: ['wrong-silicon fault', /FPU/],
  arm_mpu: ['not-modelled', /MPU.* is not modelled. Use .*MPU_RGDn/],
  conversion_not_started: ['stuck-polling', /^ADC0_SC1A\[COCO\] /],
  busy_default_handler: ['unhandled-interrupt', /^PIT0 .* in counting_default_handler/],
  time_out_not_started: [
    'stuck-polling',
    /^(?=.*UART0_S1\[RDRF\])(?=.*PIT_TFLG1\[TIF\]).* have been polled (?=.*UART0_C2\[RE\])(?=.*\[TEN\])/,
  ],
  byte_not_read: ['uart-overrun', /^UART0 dropped a byte.*UART0_S1\[OR\]/],
  byte_not_awaited: ['data-lost', /^UART0_D was written .*Wait for UART0_S1\[TDRE\]/],
  wrong_parity: ['uart-bad-frame', /^UART3 received a frame with the wrong parity/],
  wrong_address: ['i2c-no-answer', /^I2C0 calls address 0x24 .*PTB2.*PTB3/, { device: THERMOMETER }],
  no_pull_up: ['i2c-no-answer', /^I2C0_SCL on PTB2 and I2C0_SDA on PTB3 never rise, for want of a pull-up/],
  no_open_drain: ['pin-contention', /^On PTB3, .*open drain/, { device: THERMOMETER }],
  request_not_routed: ['dma-unrouted', /^ADC0 asks for DMA.*SOURCE 40/],
  channel_not_started: ['dma-unrouted', /^ADC0 asks for DMA.*write 5 to DMA_SERQ/],
  left_masked: ['masked-spin', /PRIMASK is set.* PIT0 \(IRQ 68\) waits.*__enable_irq/],
  failed_assertion: ['masked-spin', /in failed_assertion can never end.*failed assertion/],
  wait_in_handler: ['masked-spin', /handler of PIT3 .* PIT0 \(IRQ 68\) waits.*priority/],
  no_such_command: ['flash-refused', /ACCERR.*the FTFL has no command 0x07/],
  protected_flash: [
    'flash-refused',
    /^Program Longword .*FPVIOL.*FTFL_FPROTn protects the flash at 0x060000/,
  ],
  not_erased: ['flash-not-erased', /^Flash at 0x060000 .*erase the sector/],
  early_result: ['adc-early-read', /^ADC0_RA was read .*ADC0_SC1A\[COCO\]/],
  calibration_on_trigger: ['adc-calibration-failed', /CALF.*Clear SC2\[ADTRG\]/],
  swd_as_gpio: ['debug-pins-taken', /^The firmware took PTA3 \(SWD_DIO\) from/],
  lone_semihosting: ['needs-debugger fault', /^The semihosting call .*DHCSR/, { standAlone: true }],
  stale_frames: ['data-lost', /^SPI0's RX FIFO overflowed.*CLR_RXF/],
  frames_not_awaited: ['data-lost', /^SPI0_PUSHR was written .*TFFF/],
  // 20.97 MHz / 64 / 16 quanta.
  lone_can_node: [
    'can-error',
    /^CAN0 has gone error passive, because nobody acknowledges.* 20480 bit/,
    { device: { type: 'wire', pins: { a: 'PTA12', b: 'PTA13' } } },
  ],
  response_has_no_crc: ['sd-error', /SDHC_IRQSTAT\[CCE\].*CCCEN/, { device: CARD }],
  monitor_out_of_range: ['clock-lost', /MCG_C2\[RANGE\]/, { crystal: 32768 }],
  ewm_not_serviced: ['ewm-expired', /not serviced in time.*EWM_SERV/],
  time_not_set: ['rtc-invalid', /RTC_SR\[TIF\].*Write RTC_TSR/],
  count_not_latched: [
    'stuck-polling',
    /in count_not_latched.*write any value to LPTMR0_CNR/,
    { part: 'MK10DN512' },
  ],
};
const SECONDS = 1.5;

function boardFor(name, corrected, options = {}) {
  const { device = { type: 'wire', pins: { a: 'PTB17', b: 'PTC16' } }, ...needs } = MISTAKES[name][2] ?? {};
  const wiring = checkWiring({ version: 1, devices: [{ id: 'device', ...device }] });
  const board = new Board({
    firmware,
    part: 'MK10DN512Z',
    wiring,
    checkUninitialized: name === 'uninitialized',
    ...needs,
    ...options,
  });
  const bits = NAMES.indexOf(name) | (corrected << 6);
  for (let pin = 0; pin <= 6; pin++) board.setPin(`PTD${pin}`, (bits >> pin) & 1);
  board.setPin('PTC6', 0);
  if (name === 'nmi_pin') board.setPin('PTA4', 0, 0.01);
  return board;
}

function ran(board, seconds = SECONDS) {
  board.run(seconds);
  return board;
}

/** Runs until the code pauses the board, and gives the diagnostic that did. */
function pausedBy(board, code, act = () => {}) {
  const debug = new Debugger(board, new History(board, () => 0), { lineAt: () => null, caller: () => null });
  debug.pauseOn.add(code);
  act();
  return debug.runUntil(BigInt(SECONDS * 1e12))?.diagnostic;
}

/** Gathers the lines that the command writes to standard error. */
function standardError(board) {
  const lines = [];
  const spy = vi.spyOn(process.stderr, 'write').mockImplementation((line) => lines.push(line) > 0);
  onTestFinished(() => spy.mockRestore());
  narrate(new Simulation(board), readArguments([], BOARD_OPTIONS).values);
  return lines;
}

const lineOf = ({ code, message }) =>
  expect.toSatisfy((line) => line.startsWith(`k10board: ${code} at `) && line.endsWith(`: ${message}\n`));

it('has an expectation for each mistake', () => expect(Object.keys(MISTAKES)).toEqual(NAMES));

describe.each(NAMES)('%s', (name) => {
  const seconds = name === 'watchdog' ? 0.25 : SECONDS;

  it('pauses the board, and is named in the report and on standard error, with its place and its cure', () => {
    const [codes, message] = MISTAKES[name];
    const board = boardFor(name, false);
    const told = standardError(board);
    expect(pausedBy(board, codes.split(' ')[0])).toMatchObject({ count: 1 });
    expect(board.seconds).toBeCloseTo(board.diagnostics[0].seconds, 4);
    const { diagnostics } = ran(board, seconds - board.seconds).report();
    expect([...new Set(diagnostics.map(({ code }) => code))].join(' ')).toBe(codes);
    expect(diagnostics[0].message).toMatch(message);
    expect(told).toEqual(diagnostics.map(lineOf));
    const line = source.split('\n').findIndex((text) => text.includes(`blame ${name} `)) + 1;
    if (line === 0) return;
    expect(diagnostics[0]).toMatchObject({ function: name, file: expect.stringMatching(/main\.c$/), line });
    expect(diagnostics[0].message).toContain(`at main.c:${line} in ${name}`);
  });

  it('draws nothing once corrected', () => {
    expect(ran(boardFor(name, true), seconds).diagnostics).toEqual([]);
  });
});

it.each([
  'receiver_off',
  'flag_not_cleared',
  'gpio_not_muxed',
  'main_stack',
  'process_stack',
  'uninitialized',
  'wrong_address',
  'request_not_routed',
  'left_masked',
  'swd_as_gpio',
])('%s is the same on the other engine, in slices, and across snapshots', (name) => {
  const whole = ran(boardFor(name, false));
  const boards = [0, 1].map(() => boardFor(name, false, { engine: 'interpreter' }));
  for (const moment of [17e-6, 31e-6, 53e-6, 150e-6, 1e-3, 0.02, 0.100_371, 0.3, 0.77, SECONDS]) {
    boards[0].runUntil(BigInt(Math.round(moment * 1e12)));
    boards[1].restore(boards[0].save());
    boards.reverse();
  }
  expect(boards[0].report()).toEqual(whole.report());
  expect(boards[0].mainStack).toEqual(whole.mainStack);
});

it('calls a poll stuck only after a second', () => {
  const [{ seconds }] = ran(boardFor('pll_not_started', false)).diagnostics;
  expect(seconds).toBeGreaterThanOrEqual(1);
  expect(seconds).toBeLessThan(1.25);
});

it('shows a debugger in DHCSR and answers the call, unless the board stands alone', () => {
  const board = boardFor('lone_semihosting', true, { standAlone: false });
  let printed = '';
  board.printed.on((bytes) => (printed += Buffer.from(bytes)));
  expect([ran(board, 0.01).diagnostics, printed]).toEqual([[], 'hello\n']);
});

it('counts repeats', () => {
  // 5000 returns, in storms of 1000; the last return has its interrupt disabled.
  expect(ran(boardFor('flag_not_cleared', false)).diagnostics).toMatchObject([{ count: 4 }]);
});

it('checks for uninitialized reads only on request', () => {
  expect(ran(boardFor('uninitialized', false, { checkUninitialized: false })).diagnostics).toEqual([]);
});

it("knows the main stack's high-water mark", () => {
  const { top, lowest } = ran(boardFor('main_stack', true)).mainStack;
  expect(top).toBe(0x2000_4000);
  // 101 frames of 120 bytes and a return address, aligned to 8, under those of start-up.
  expect(top - lowest).toBeGreaterThanOrEqual(101 * 128);
  expect(top - lowest).toBeLessThan(102 * 128);
});

it('gives an address where the file has no names', () => {
  const stripped = toMinimalElf({ ...readFirmware(firmware), symbols: [] });
  const [diagnostic] = ran(boardFor('clock_gate', false, { firmware: stripped }), 0.01).diagnostics;
  expect(diagnostic.message).toMatch(/^PORTC_PCR5 was written at 0x0000[\dA-F]{4} while/);
  expect(diagnostic).not.toHaveProperty('line');
});

it('runs, and gives a symbol, where the debug data cannot be read', () => {
  const damaged = new Uint8Array(firmware);
  for (const { type, flags, offset, size } of readSections(damaged))
    if (type === 1 && (flags & 2) === 0) damaged.fill(0xa5, offset, offset + size);
  const board = ran(boardFor('clock_gate', false, { firmware: damaged }), 0.01);
  expect(board.diagnostics[0].message).toMatch(/^PORTC_PCR5 was written at 0x0000.* in clock_gate while/);
  expect(board.debugInfo.problems).not.toEqual([]);
});

it('tells of an image that would secure the chip', () => {
  const image = readFirmware(new Uint8Array(firmware));
  image.segments[0].data[0x40c] = 0xff;
  const board = boardFor('clock_gate', true, { firmware: toMinimalElf(image) });
  expect(board.diagnostics).toMatchObject([{ code: 'flash-secured' }]);
  expect(standardError(board)).toContainEqual(lineOf(board.diagnostics[0]));
  expect(pausedBy(board, 'flash-secured', () => board.reset())).toMatchObject({ count: 2 });
});

it('has a mistake and a correction for every code', () => {
  const raised = Object.values(MISTAKES).map(([codes]) => codes.split(' ')[0]);
  const manual = readFileSync(file('../../docs/reference/diagnostics.md'), 'utf8');
  const table = manual.split(/^## /m).find((section) => section.startsWith('Codes'));
  const documented = table.match(/(?<=^\| `)[a-z\d-]+/gm);
  expect(new Set([...raised, 'flash-secured'])).toEqual(new Set(DIAGNOSTIC_CODES));
  expect(documented).toEqual(DIAGNOSTIC_CODES);
});

const DEMOS = JSON.parse(readFileSync(file('../../public/demos/index.json'), 'utf8'));

it.each(DEMOS)(
  'the $name demo draws none, left alone or put through its scenario',
  ({ name, part }) => {
    const [elf, boardFile] = [`${name}.elf`, 'board.yaml'].map((leaf) =>
      file(`../../public/demos/${name}/${leaf}`),
    );
    const wiring = existsSync(boardFile) ? readBoardFile(readFileSync(boardFile)) : DEFAULT_WIRING;
    const options = { firmware: readFileSync(elf), part, wiring };
    expect(ran(new Board(options), 1.3).diagnostics).toEqual([]);
    expect(ran(new Board({ ...options, checkUninitialized: true }), 0.01).diagnostics).toEqual([]);

    const read = (leaf) => readFileSync(file(`../../public/demos/${name}/${leaf}`));
    const used = new Board(options);
    expect(runScenario(used, readScenario(read('scenario.yaml')), { read, same: Object.is })).toBeNull();
    expect(used.diagnostics).toEqual([]);
  },
  60_000,
);

describe.each(ENGINE_NAMES)('the debug blocks, on the %s', (engine) => {
  const debugFirmware = readFileSync(file('diagnostics-debug/diagnostics-debug.elf'));
  const make = () => new Board({ firmware: debugFirmware, engine });
  const board = make();
  const traced = [];
  board.traced.on((port, bytes) => traced.push(`${port}:${Buffer.from(bytes)}`));
  board.run(0.01);
  const words = (name, count) =>
    Array.from({ length: count }, (_, index) => board.readWord(board.symbol(name).address + 4 * index));
  const event = (index) => words('events', 3 * index + 3).slice(-3);
  const one = board.symbol('one').address;
  const [HALTED, BKPT, DWTTRAP] = [1, 2, 4];

  it('runs to its end, with no diagnostic', () => {
    expect([board.readWord('finished'), board.readWord('event_count'), board.diagnostics]).toEqual([
      1,
      7,
      [],
    ]);
  });

  it('sends what enabled stimulus ports get', () => {
    expect(traced).toEqual(['0:h', '0:e', '0:l', '0:l', '0:o', '5:hi!\n']);
  });

  it('enters the monitor for MON_PEND, a breakpoint and each step', () => {
    expect(event(0)[0]).toBe(0);
    expect([1, 2, 3].map((index) => event(index).slice(0, 2))).toEqual([
      [BKPT, one + 2],
      [HALTED, one + 4],
      [HALTED, one + 6],
    ]);
  });

  it('matches a data value, an instruction address and a cycle count', () => {
    expect(event(4)).toEqual([DWTTRAP, expect.any(Number), 4321]);
    expect(words('matched', 2)).toEqual([1, 0]);
    expect(event(5).slice(0, 2)).toEqual([DWTTRAP, one + 2]);
    expect(event(6)[0]).toBe(DWTTRAP);
    // Twelve cycles of exception entry, and a few instructions.
    expect(board.readWord('match_cycle')).toBeGreaterThanOrEqual(1012);
    expect(board.readWord('match_cycle')).toBeLessThan(1040);
  });

  it('remaps an instruction and a literal', () => expect(words('patched', 3)).toEqual([7, 42, 1]));

  it('counts the cycles that instructions and exceptions add', () => {
    const [cpi, exception, loadStore, sleep] = words('profile', 4);
    expect([exception, loadStore, sleep]).toEqual([12 + 10, 3, 0]);
    // Two branches, each with a refill of 1 to 3 cycles.
    expect(cpi).toBeGreaterThanOrEqual(2);
    expect(cpi).toBeLessThanOrEqual(6);
  });

  it('lists the blocks in the ROM table', () => {
    const entries = [0, 4, 8, 12].map((offset) => board.readWord(0xe00f_f000 + offset));
    expect(entries).toEqual([0xfff0_f003, 0xfff0_2003, 0xfff0_3003, 0xfff0_1003]);
    expect([0, 4, 8, 12].map((offset) => board.readWord(0xe000_1ff0 + offset))).toEqual([
      0x0d, 0xe0, 5, 0xb1,
    ]);
  });

  it('arms its breakpoints and watchpoints again from a snapshot', () => {
    const boards = [make(), make()];
    for (
      let microseconds = 1;
      boards[0].readWord('finished') === 0;
      microseconds += microseconds < 60 ? 1 : 300
    ) {
      boards[0].runUntil(BigInt(microseconds * 1e6));
      boards[1].restore(boards[0].save());
      boards.reverse();
    }
    boards[0].runUntil(board.picoseconds);
    expect(boards[0].save()).toEqual(board.save());
  }, 60_000);
});
