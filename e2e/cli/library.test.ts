// The built library, imported by the package's name.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './command';

test('the code in docs/reference/library.md runs, and its assertions hold', () => {
  const manual = readFileSync(join(ROOT, 'docs/reference/library.md'), 'utf8');
  const blocks = [...manual.matchAll(/^```js\r?\n(.*?)^```/gms)].map(([, code]) => code);
  const input = `${blocks.join('\n')}\nconsole.log('done');`;
  const outcome = spawnSync(process.execPath, ['--input-type=module'], {
    cwd: ROOT,
    input,
    timeout: 50_000,
    encoding: 'utf8',
  });
  expect(blocks.length).toBe([...manual.matchAll(/^```/gm)].length / 2);
  expect(outcome).toMatchObject({ stderr: '', stdout: 'done\n', status: 0 });
});
