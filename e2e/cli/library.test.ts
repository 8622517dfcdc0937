// The built library, imported by the package's name.
import { spawnSync } from 'node:child_process';
import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import { ROOT } from './command';

const manual = readFileSync(join(ROOT, 'docs/reference/library.md'), 'utf8');

test('the code in docs/reference/library.md runs, and its assertions hold', () => {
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

test('every name in its text is in the types that ship, and it names every member of Board', () => {
  const types = readFileSync(join(ROOT, 'dist/index.d.mts'), 'utf8');
  const code = types.replace(/\/\*.*?\*\/|\/\/[^\n]*/gs, '');
  const declared = new Set(code.match(/\w+/g));
  const named = [...manual.matchAll(/`(\w+)(?:\(.*?\))?`/g)].map(([, name]) => name);
  expect(named.filter((name) => !declared.has(name))).toEqual([]);

  const members = /class Board \{(.*?)^\}/ms.exec(code)[1].match(/(?<=^ {2}(?:readonly )?)\w+(?=[(:<])/gm);
  expect(members.filter((name) => !named.includes(name))).toEqual(['constructor']);
});
