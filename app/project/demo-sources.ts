// A demo's source files, under the paths that its debug data gives them.
import { type Demo, demoFile } from './demos';

const PROJECT_ROOT = '../../';
const SUPPORT_FILES = import.meta.glob<string>('../../firmware-support/*.{c,h}', {
  query: '?raw',
  import: 'default',
});

/** Null for a file that is not the demo's. */
export async function demoSource(path: string, demo: Pick<Demo, 'name'>): Promise<Uint8Array | null> {
  const support = SUPPORT_FILES[PROJECT_ROOT + path] as (() => Promise<string>) | undefined;
  if (support) return new TextEncoder().encode(await support());
  const [, name] = path.split(`public/demos/${demo.name}/`);
  if (!name) return null;
  const response = await fetch(demoFile(demo, name));
  if (!response.ok) throw new Error(`The server answered with HTTP status ${response.status}.`);
  return new Uint8Array(await response.arrayBuffer());
}

/** All of them, by path. */
export async function demoSources(demo: Pick<Demo, 'name'>): Promise<Map<string, Uint8Array>> {
  const support = Object.keys(SUPPORT_FILES).map((path) => path.slice(PROJECT_ROOT.length));
  const read = async (path: string): Promise<[string, Uint8Array]> => [
    path,
    (await demoSource(path, demo)) as Uint8Array,
  ];
  return new Map(await Promise.all([`public/demos/${demo.name}/main.c`, ...support].map(read)));
}
