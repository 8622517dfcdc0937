// The layers of app/, as a rule for the linter.
import path from 'node:path';
import { fileURLToPath } from 'node:url';
import reactHooks from 'eslint-plugin-react-hooks';

/** From the bottom up. A file imports from its own folder and from the layers below. */
const LAYERS = ['ui', 'emulator', 'project', 'features', 'shell', 'main.tsx'];
const ROOT = fileURLToPath(new URL('..', import.meta.url));

/** `app/features/scope/store.ts` has the layer `features` and the feature `scope`. */
function placeOf(file) {
  const [top, layer, folder] = path.relative(ROOT, file).split(path.sep);
  const isFeature = layer === 'features' && !/^feature(\.ts)?$/.test(folder);
  return { top, layer, feature: isFeature ? folder : null };
}

/** Null if the file may import this. */
function objection(file, source, onlyTypes) {
  const from = placeOf(file);
  const mayReachWorker = from.layer === 'emulator' || onlyTypes;
  if (source === 'comlink' && !mayReachWorker) return 'Only app/emulator/ holds the Comlink proxies.';
  if (!source.startsWith('.')) return null;
  if (!LAYERS.includes(from.layer)) return `app/${from.layer} belongs to no layer.`;
  const to = placeOf(path.resolve(path.dirname(file), source));
  if (to.top === 'emulator-worker') {
    if (from.layer === 'ui') return 'app/ui/ knows nothing of the board.';
    return mayReachWorker ? null : 'Outside app/emulator/, the page takes only types from the worker.';
  }
  if (to.top !== 'app') return null;
  if (LAYERS.indexOf(to.layer) > LAYERS.indexOf(from.layer)) return 'Imports point one way.';
  const crosses = from.layer === 'features' && to.feature !== null && to.feature !== from.feature;
  return crosses ? 'No feature imports another.' : null;
}

const layers = {
  create(context) {
    function check({ source, importKind, exportKind }) {
      if (typeof source?.value !== 'string') return;
      const message = objection(context.filename, source.value, (importKind ?? exportKind) === 'type');
      if (message) context.report({ node: source, message });
    }
    return { 'ImportDeclaration, ImportExpression, ExportAllDeclaration, ExportNamedDeclaration': check };
  },
};

export const pageRules = [
  {
    files: ['app/**/*.{ts,tsx}'],
    ignores: ['**/*.test.{ts,tsx}'],
    plugins: { page: { rules: { layers } }, 'react-hooks': reactHooks },
    rules: {
      'page/layers': 'error',
      'react-hooks/rules-of-hooks': 'error',
      'react-hooks/exhaustive-deps': 'error',
    },
  },
];
