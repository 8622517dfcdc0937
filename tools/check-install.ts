// npm run check-install [-- pack|git]: installs the committed tree outside the checkout, and uses it as a person would.
import assert from 'node:assert/strict';
import { spawn, spawnSync } from 'node:child_process';
import { once } from 'node:events';
import { cpSync, existsSync, mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath, pathToFileURL } from 'node:url';

const ROOT = fileURLToPath(new URL('..', import.meta.url));
const STEP_MILLISECONDS = 10 * 60 * 1000;
/** Without what `npm run` has set, which would point the inner npm at the checkout. */
const ENVIRONMENT = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^npm_(package|lifecycle|command|config_local_prefix)/.test(name),
  ),
);

const TYPED_PROGRAM = `
import { Board, type Report } from 'k10board';

export function greet(firmware: Uint8Array): string {
  const board = new Board({ firmware });
  const greeting: string = board.uart(0).waitFor('ready');
  const report: Report = board.report();
  // @ts-expect-error The chip is no part of the surface.
  return [greeting, report.coreHz, typeof board.chip].join();
}
`;

const scratch = mkdtempSync(join(tmpdir(), 'k10board-install-'));

function run(cwd: string, command: string, ...args: string[]): string {
  const options = { cwd, env: ENVIRONMENT, encoding: 'utf8', timeout: STEP_MILLISECONDS } as const;
  const { status, stdout, stderr, error } = spawnSync(command, args, options);
  if (status === 0) return stdout;
  throw new Error(`${[command, ...args].join(' ')} failed.\n${error?.message ?? stdout + stderr}`);
}

/** Starts a server on a free port, and stops it after `use`. */
async function withServer(
  cwd: string,
  [command, ...args]: string[],
  use: (address: string) => unknown,
): Promise<void> {
  const server = spawn(command, [...args, '--port', '0'], { cwd, timeout: STEP_MILLISECONDS });
  const closed = once(server, 'close');
  try {
    let output = '';
    const address = await new Promise<string>((resolve, reject) => {
      const hear = (text: Buffer): void => {
        const found = /127\.0\.0\.1:\d+/.exec((output += text));
        if (found) resolve(found[0]);
      };
      for (const stream of [server.stdout, server.stderr]) stream.on('data', hear);
      closed.then(() => reject(new Error(`k10board ${args[0]} ended.\n${output}`)), reject);
    });
    await use(address);
  } finally {
    server.kill();
    await closed;
  }
}

async function checkCommand(project: string): Promise<void> {
  const [k10board, firmware] = [join(project, 'node_modules/.bin/k10board'), join(project, 'firmware')];
  const { version } = JSON.parse(readFileSync(join(ROOT, 'package.json'), 'utf8')) as { version: string };
  assert.equal(run(project, k10board, '--version'), `${version}\n`);
  assert.match(run(project, k10board, 'run', '--help'), /--for/);

  cpSync(join(project, 'node_modules/k10board/starter'), firmware, { recursive: true });
  run(firmware, 'make', 'test');
  const printed = run(firmware, k10board, 'run', 'build/app.elf', '--for', '1s', '--set', 'PTE26=0@500ms');
  assert.equal(printed, 'ready\r\npressed\r\n');

  // Two scenarios, so that worker threads start.
  cpSync(join(firmware, 'scenario.yaml'), join(firmware, 'again.yaml'));
  run(firmware, k10board, 'test', 'scenario.yaml', 'again.yaml', '--jobs', '2', '--junit', 'junit.xml');
  assert.equal(readFileSync(join(firmware, 'junit.xml'), 'utf8').match(/<testcase /g)?.length, 2);

  await withServer(firmware, [k10board, 'gdb', 'build/app.elf'], (address) => {
    const steps = [
      `target remote ${address}`,
      'break SysTick_Handler',
      'ignore 1 2',
      'continue',
      'print milliseconds',
    ];
    const args = ['-nx', '-batch', 'build/app.elf', ...steps.flatMap((step) => ['-ex', step])];
    assert.match(run(firmware, 'gdb-multiarch', ...args), /^\$1 = 2$/m);
  });

  await withServer(project, [k10board, 'serve'], async (address) => {
    const page = await (await fetch(`http://${address}/`)).text();
    const script = /<script[^>]* src="([^"]+)"/.exec(page)?.[1] ?? assert.fail('The page has no script.');
    for (const path of [script, 'demos/blink/blink.elf'])
      assert.equal((await fetch(new URL(path, `http://${address}/`))).status, 200, path);
  });
}

function checkLibrary(project: string): void {
  writeFileSync(join(project, 'greet.mts'), TYPED_PROGRAM);
  const tsc = [join(ROOT, 'node_modules/typescript/bin/tsc'), '--strict', '--lib', 'es2022', 'greet.mts'];
  run(project, process.execPath, ...tsc, '--module', 'nodenext');
  run(project, process.execPath, ...tsc, '--module', 'esnext', '--moduleResolution', 'bundler', '--noEmit');
  const program = `import('./greet.mjs').then(({ greet }) => console.log(greet(fs.readFileSync('firmware/build/app.elf'))))`;
  assert.equal(run(project, process.execPath, '-e', program), `ready,${640 * 32768},undefined\n`);
}

/** What to give `npm install`. */
const SOURCES: Record<string, () => string> = {
  pack() {
    const clone = join(scratch, 'clone');
    run(scratch, 'git', 'clone', '--quiet', ROOT, clone);
    run(clone, 'npm', 'ci');
    assert.ok(!existsSync(join(clone, 'dist')), '"npm ci" must not build.');
    return join(clone, run(clone, 'npm', 'pack', '--silent').trim());
  },
  git: () => `git+${pathToFileURL(ROOT).href}#${run(ROOT, 'git', 'rev-parse', 'HEAD').trim()}`,
};

try {
  for (const name of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(SOURCES)) {
    if (!Object.hasOwn(SOURCES, name))
      throw new Error(`Unknown source ${name}. The sources are pack and git.`);
    const project = join(scratch, name);
    mkdirSync(project);
    writeFileSync(join(project, 'package.json'), '{ "private": true }\n');
    run(project, 'npm', 'install', '--no-audit', '--no-fund', SOURCES[name]());
    await checkCommand(project);
    checkLibrary(project);
    console.log(`From ${name}: run, test, gdb, serve, the starter, the import and its types work.`);
  }
} catch (error) {
  console.error(`check-install: ${error instanceof Error ? error.message : error}`);
  process.exitCode = 1;
} finally {
  rmSync(scratch, { recursive: true, force: true });
}
