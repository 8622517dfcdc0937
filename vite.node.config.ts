// Builds the command and the library into dist/. The page has its own build, into dist/page/.
import { execFileSync } from 'node:child_process';
import { chmodSync, copyFileSync, readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { defineConfig, type EnvironmentOptions, type Rolldown } from 'vite';
import { LicenceNotices, NOTICES_FILE } from './tools/licence-notices.ts';

const EXECUTABLE = 'k10board.js';
const WARM_UP = ['run', 'public/demos/blink/blink.elf', '--for', '10ms'];

function bundle(input: string, output: Rolldown.OutputOptions): EnvironmentOptions {
  return {
    consumer: 'server',
    // Without the `node` condition, so that the library takes the builds of its dependencies that run in any host.
    resolve: { noExternal: true, conditions: ['module', 'browser', 'production'] },
    build: {
      ssr: true,
      target: 'node20',
      emptyOutDir: false,
      reportCompressedSize: false,
      // V8 folds a top-level `const` into hot code, but not a `var`.
      rolldownOptions: { external: /^node:/, input, output: { strict: true, topLevelVar: false, ...output } },
    },
  };
}

/** Each package gets a chunk, which the launcher loads when it is first used. */
function packageChunk(path: string): string | null {
  const name = /.*node_modules[\\/]@?([\w-]+)/.exec(path)?.[1];
  return name === undefined ? null : `package-${name}`;
}

/** The launcher reads a byte for each character, which is quicker than decoding UTF-8. */
function escapeToAscii(path: string): void {
  const escape = (character: string): string => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(path, readFileSync(path, 'utf8').replace(/[\x80-\uffff]/g, escape));
}

/** Runs the command once, and keeps the bytecode of all that it has used. See cli/launcher.ts. */
function writeCodeCaches(executable: string): void {
  const program = `
    const { chunks } = require(process.argv[1]);
    process.on('exit', () => {
      for (const { script, cachePath } of chunks.values()) fs.writeFileSync(cachePath, script.createCachedData());
    });`;
  execFileSync(process.execPath, ['-e', program, executable, ...WARM_UP], { stdio: 'pipe' });
}

const notices = new LicenceNotices();

export default defineConfig({
  publicDir: false,
  plugins: [notices.plugin()],
  environments: {
    library: bundle('emulator-worker/index.ts', { entryFileNames: 'index.mjs' }),
    command: bundle('emulator-worker/cli/main.ts', {
      format: 'cjs',
      entryFileNames: 'command/main.js',
      chunkFileNames: 'command/[name].js',
      dynamicImportInCjs: false,
      comments: { legal: true, annotation: false, jsdoc: false },
      codeSplitting: { groups: [{ debugName: 'packages', name: packageChunk }] },
    }),
    launcher: bundle('emulator-worker/cli/launcher.ts', {
      format: 'cjs',
      entryFileNames: EXECUTABLE,
      postBanner: '#!/usr/bin/env node',
    }),
  },
  builder: {
    sharedPlugins: true,
    async buildApp(builder) {
      const { library, command, launcher } = builder.environments;
      const output = (file: string): string => resolve(library.config.build.outDir, file);
      const chunks = output('command');
      // No old cache may stay: V8 tells one source from another only by its length.
      rmSync(chunks, { force: true, recursive: true });
      for (const environment of [library, command, launcher]) await builder.build(environment);
      for (const name of readdirSync(chunks)) escapeToAscii(join(chunks, name));
      copyFileSync('emulator-worker/library/api.d.ts', output('index.d.mts'));
      writeFileSync(output('package.json'), '{ "type": "commonjs" }\n');
      writeFileSync(output(NOTICES_FILE), notices.text());
      chmodSync(output(EXECUTABLE), 0o755);
      writeCodeCaches(output(EXECUTABLE));
    },
  },
});
