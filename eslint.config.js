import js from '@eslint/js';
import globals from 'globals';
import tseslint from 'typescript-eslint';
import { pageRules } from './tools/page-layers.js';

const TESTS = ['**/*.test.ts', '**/*.test.tsx', '**/*.spec.ts', '**/*.check.ts', '**/testing/**'];

/** What all layers above the board may import. None of these holds a chip. */
const SHARED = ['kernel', 'firmware', 'parts', 'cpu', 'protocols', 'devices'];
const SIMULATION = ['board', 'debug', 'instruments', 'formats', 'simulation'];

/** The folders of emulator-worker/ from the bottom up, each with those that it may import. docs/architecture.md draws them. */
const LAYERS = {
  kernel: [],
  firmware: ['kernel'],
  parts: [],
  cpu: ['kernel'],
  protocols: ['kernel'],
  modules: ['kernel', 'protocols'],
  devices: ['kernel', 'protocols'],
  chip: ['kernel', 'protocols', 'parts', 'cpu', 'modules'],
  diagnose: ['kernel', 'firmware', 'parts', 'cpu', 'modules', 'chip'],
  board: ['kernel', 'firmware', 'parts', 'cpu', 'modules', 'devices', 'chip', 'diagnose'],
  debug: [...SHARED, 'board'],
  formats: [...SHARED, 'board'],
  instruments: [...SHARED, 'board', 'debug'],
  simulation: [...SHARED, 'board', 'debug', 'instruments', 'formats'],
  scenario: [...SHARED, ...SIMULATION],
  library: [...SHARED, ...SIMULATION],
  host: [...SHARED, ...SIMULATION, 'scenario'],
  cli: [...SHARED, ...SIMULATION, 'scenario'],
};

const THROUGH_THE_BOARD = {
  selector: [
    'MemberExpression[property.name="chip"]:matches([object.name="board"], [object.property.name="board"])',
    'VariableDeclarator:matches([init.name="board"], [init.property.name="board"]) > ObjectPattern > Property[key.name="chip"]',
    'ObjectPattern[typeAnnotation.typeAnnotation.typeName.name="Board"] > Property[key.name="chip"]',
  ].join(', '),
  message: 'Above the board, ask the board: give it a member if it lacks one.',
};

const CLOCKS_AND_NETWORK = ['Date', 'performance', 'setTimeout', 'setInterval', 'self', 'fetch'];

const layerRules = Object.entries(LAYERS).map(([layer, allowed]) => {
  const forbidden = [...Object.keys(LAYERS), 'app'].filter(
    (other) => other !== layer && !allowed.includes(other),
  );
  const upward = `^(\\.\\./)+(${forbidden.join('|')})(/|$)`;
  const patterns = [{ regex: upward, message: 'Imports point one way.' }];
  if (layer !== 'cli') patterns.push({ regex: '^node:', message: 'Only the command runs in Node alone.' });
  const rules = {
    'no-restricted-imports': ['error', { patterns }],
    'no-restricted-syntax': [
      'error',
      { selector: `ImportExpression[source.value=${new RegExp(upward)}]`, message: 'Imports point one way.' },
    ],
  };
  if (allowed.includes('board')) rules['no-restricted-syntax'].push(THROUGH_THE_BOARD);
  if (layer !== 'cli' && layer !== 'host') {
    rules['no-restricted-globals'] = ['error', ...CLOCKS_AND_NETWORK];
    rules['no-restricted-properties'] = ['error', { object: 'Math', property: 'random' }];
  }
  return { files: [`emulator-worker/${layer}/**/*.ts`], ignores: TESTS, rules };
});

export default tseslint.config(
  { ignores: ['dist', 'test-results', 'playwright-report'] },
  js.configs.recommended,
  tseslint.configs.strict,
  { files: ['**/*.js'], languageOptions: { globals: globals.node } },
  {
    files: ['**/*.ts', '**/*.tsx'],
    ignores: TESTS,
    rules: { '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }] },
  },
  ...layerRules,
  ...pageRules,
);
