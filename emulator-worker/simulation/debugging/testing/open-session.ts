import { readFileSync } from 'node:fs';
import { Host } from '../../../host/host';

/** A worker with a firmware file and its debugger. `tick` is how far the false clock moves each time that it is read. */
export async function open(path: string) {
  const clock = { wall: 0, tick: 0 };
  const waiting: (() => void)[] = [];
  const host = new Host({
    now: () => (clock.wall += clock.tick),
    later: (callback) => waiting.push(callback),
  });
  const load = (name = 'firmware', from = path) =>
    host.files.openFile(new File([readFileSync(from)], name), { part: 'auto', crystal: 'auto' });
  await load();
  const pass = (milliseconds: number) => {
    for (const end = clock.wall + milliseconds; clock.wall < end;) {
      clock.wall += 5;
      for (const callback of waiting.splice(0)) callback();
    }
  };
  const debugging = await host.debugSession();
  const value = (expression: string, frame = 0) =>
    debugging.values({ kind: 'watches', expressions: [expression] }, frame, new Map())[0].text;
  /** Such as `put:55`, the running function first. */
  const stack = () => debugging.state().stack.map((frame) => `${frame.function}:${frame.line}`);
  return { host, debugging, clock, load, pass, value, stack };
}

/** Gives the number of the line whose comment has `@mark`. */
export function marksIn(path: string) {
  const lines = readFileSync(path, 'utf8').split('\n');
  return (mark: string) => lines.findIndex((line) => line.includes(`@${mark} `)) + 1;
}
