import type { Feature } from '../features/feature';

/** The folders of `features/` that add a tab, commands or settings, in the order of their tabs and commands. */
const NAMES = [
  'toolbar',
  'debugger',
  'analyser',
  'scope',
  'pins',
  'wiring',
  'source',
  'share',
  'save-as-test',
  'boards',
  'gallery',
];

const FOUND = import.meta.glob<Feature>('../features/*/index.ts', { eager: true, import: 'default' });

export const FEATURES = NAMES.map((name) => FOUND[`../features/${name}/index.ts`]);
