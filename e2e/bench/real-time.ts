// Programs that use the chip's modules, against real time.
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';
import { testFirmware } from '../conformance/machine';
import { COMMAND, timeNode } from './command';
import type { Host } from './hosts';
import type { Job } from './measure';
import { median, repeat, type Table } from './table';

const DEMOS = new URL('../../public/demos/', import.meta.url);
const DISPLAY =
  'version: 1\ndevices: [{id: oled, type: ssd1306-spi, pins: {cs: PTD0, sck: PTD1, mosi: PTD2, dc: PTD3}}]';
/** For ratios of short runs, or with a target within one pair's noise. */
const MANY_PAIRS = 15;

/** `rate` is the growth of `progress` in a virtual second, or its bounds where that follows from no timer. */
const PROGRAMS = [
  { name: 'polling a flag', selected: 0, rate: [1000], least: 20 },
  { name: 'polling a tick', selected: 1, rate: [1000], least: 20 },
  { name: "polling SysTick's counter", selected: 2, rate: [1000], least: 20 },
  { name: 'delay loop in a register', selected: 3, rate: [1000], least: 20 },
  { name: 'delay loop in memory', selected: 4, rate: [1000], least: 20 },
  { name: 'asleep, with a 1 kHz tick', selected: 5, rate: [1000], least: 200 },
  { name: '100 kHz timer interrupt', selected: 6, rate: [100_000], least: 5 },
  { name: '10,000 task switches a second', selected: 7, rate: [10_000], least: 5 },
  // A bit takes from 8 to 20 cycles.
  { name: 'bit-banging a display', selected: 8, rate: [1e8 / 160, 1e8 / 64], least: 1.5, boardFile: DISPLAY },
  { name: 'PWM, ADC, DMA and UART together', selected: 9, rate: [100_000], least: 5 },
];

async function speedOf(host: Host, job: Job, [low, high = low]: number[] = []): Promise<number> {
  const speeds = await repeat(async () => {
    const { speed, seconds, progress, diagnostics } = await host.measure(job);
    if (diagnostics.length > 0) throw new Error(`In ${host.name}: ${diagnostics[0]}`);
    const rate = (progress ?? 0) / seconds;
    if (rate < 0.95 * low || rate > 1.01 * high)
      throw new Error(`In ${host.name}, progress is ${rate} a second, not ${low}.`);
    return speed;
  });
  return median(speeds);
}

async function inEach(hosts: Host[], measure: (host: Host) => Promise<number>): Promise<number[]> {
  const values: number[] = [];
  for (const host of hosts) values.push(await measure(host));
  return values;
}

export async function benchRealTime(table: Table, hosts: Host[]): Promise<void> {
  const firmware = [...testFirmware('real-time')];
  const columns = hosts.map(({ name }) => name);
  table.heading('Times real time, at 100 MHz', columns);
  for (const { name, rate, least, ...program } of PROGRAMS) {
    table.row(
      name,
      await inEach(hosts, (host) => speedOf(host, { firmware, ...program, milliseconds: 1000 }, rate)),
      { least },
    );
  }

  table.heading('Recording for the way back', columns);
  const job = { firmware, selected: 7, milliseconds: 1000 };
  const cost = async (host: Host): Promise<number> =>
    median(
      await repeat(
        async () => (await host.measure(job)).speed / (await host.measure({ ...job, recording: true })).speed,
        MANY_PAIRS,
      ),
    );
  table.row('time with it, to time without', await inEach(hosts, cost), { most: 1.1 });
}

export async function benchDemos(table: Table, hosts: Host[]): Promise<void> {
  const demos = JSON.parse(readFileSync(new URL('index.json', DEMOS), 'utf8')) as {
    name: string;
    part?: string;
  }[];
  table.heading(
    'Demos, times real time',
    hosts.map(({ name }) => name),
  );
  for (const { name, part } of demos) {
    const firmware = [...readFileSync(new URL(`${name}/${name}.elf`, DEMOS))];
    const board = new URL(`${name}/board.yaml`, DEMOS);
    const job = {
      firmware,
      part,
      boardFile: existsSync(board) ? readFileSync(board, 'utf8') : undefined,
      milliseconds: 1000,
    };
    table.row(name, await inEach(hosts, (host) => speedOf(host, job)), { least: 1 });
  }
}

export async function benchStartUp(table: Table): Promise<void> {
  const run = [COMMAND, 'run', fileURLToPath(new URL('blink/blink.elf', DEMOS)), '--for', '1ms'];
  const ratios = await repeat(async () => (await timeNode(run)) / (await timeNode(['-e', '0'])), MANY_PAIRS);
  table.heading('Start-up', ['Node']);
  table.row('blink for 1 ms, times a bare node -e 0', [median(ratios)], { most: 3 });
}
