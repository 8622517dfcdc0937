import { ESLint } from 'eslint';
import { expect, test } from 'vitest';

const linter = new ESLint();

async function objections(filePath: string, code: string) {
  const [{ messages }] = await linter.lintText(code, { filePath });
  return messages
    .filter(({ ruleId, fatal }) => fatal || ruleId === 'page/layers')
    .map(({ message }) => message);
}

test.each([
  ['app/features/a/A.tsx', "import { b } from '../b';", 'No feature'],
  ['app/features/a/deep/A.tsx', "void import('../../b/B');", 'No feature'],
  ['app/features/a/A.tsx', "import '../b/b.css';", 'No feature'],
  ['app/features/feature.ts', "import type { B } from './b';", 'No feature'],
  ['app/features/a/A.tsx', "export * from '../../shell/App';", 'one way'],
  ['app/ui/a.ts', "import type { Frame } from '../emulator';", 'one way'],
  ['app/emulator/a.ts', "void import('../project/opening');", 'one way'],
  ['app/project/a.ts', "import { type Board } from '../../emulator-worker/board';", 'only types'],
  ['app/project/a.ts', "import { wrap } from 'comlink';", 'Comlink'],
  ['app/ui/a.ts', "import type { Board } from '../../emulator-worker/board';", 'nothing of the board'],
  ['app/state/a.ts', "import './b';", 'no layer'],
])('%s may not hold %s', async (file, code, objection) => {
  expect(await objections(file, code)).toEqual([expect.stringContaining(objection)]);
});

test.each([
  ['app/features/a/index.ts', "import type { Feature } from '../feature';"],
  ['app/features/a/deep/A.tsx', "import { b } from '../b';"],
  ['app/shell/a.ts', "void import('../features/b');"],
  ['app/project/a.ts', "import type { Board } from '../../emulator-worker/board';"],
  ['app/emulator/a.ts', "import { wrap } from 'comlink';"],
])('%s may hold %s', async (file, code) => {
  expect(await objections(file, code)).toEqual([]);
});
