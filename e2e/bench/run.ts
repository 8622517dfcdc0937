// npm run bench [-- [--long] [SECTION...]]: every speed and memory target, as ratios from this one run.
import { cpus } from 'node:os';
import { parseArgs } from 'node:util';
import { benchCompute, benchFlatProfile } from './compute';
import { type Host, openHosts } from './hosts';
import { benchPage } from './page';
import { benchDemos, benchRealTime, benchStartUp } from './real-time';
import { benchScaling } from './scaling';
import { Table } from './table';

const SECTIONS: Record<string, (table: Table, hosts: Host[]) => Promise<unknown>> = {
  compute: (table, [, chromium]) => benchCompute(table, chromium),
  flat: (table, [, chromium]) => benchFlatProfile(table, chromium),
  'real-time': benchRealTime,
  demos: benchDemos,
  'start-up': benchStartUp,
  scaling: benchScaling,
  page: async (table) => table.missed.push(...(await benchPage())),
};

const { positionals } = parseArgs({ options: { long: { type: 'boolean' } }, allowPositionals: true });
const table = new Table();
let hosts: Host[] = [];
try {
  const unknown = positionals.find((name) => !(name in SECTIONS));
  if (unknown)
    throw new Error(`No section is named ${unknown}. There are: ${Object.keys(SECTIONS).join(', ')}.`);
  console.log(`${cpus().length} cores of ${cpus()[0].model}, Node ${process.version}`);
  hosts = await openHosts();
  for (const name of positionals.length > 0 ? positionals : Object.keys(SECTIONS))
    await SECTIONS[name](table, hosts);
  if (table.missed.length > 0) throw new Error(`\nMissed:\n${table.missed.join('\n')}`);
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 1;
} finally {
  for (const host of hosts) await host.close();
}
