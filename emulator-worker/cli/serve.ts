import { existsSync, realpathSync } from 'node:fs';
import { readFile, realpath } from 'node:fs/promises';
import { createServer, type IncomingMessage, type ServerResponse } from 'node:http';
import type { AddressInfo } from 'node:net';
import { extname, join, sep } from 'node:path';
import { fileURLToPath } from 'node:url';
import { BoardError } from '../board';
import { LOOPBACK, listen } from './listen';
import { standardStream } from './messages';
import { parsePort, readArguments, tellOfRepeats } from './options';

export const DEFAULT_PORT = 8010;
const PLAIN_TEXT = 'text/plain; charset=utf-8';

const CONTENT_TYPES: Readonly<Record<string, string>> = {
  '.html': 'text/html; charset=utf-8',
  '.js': 'text/javascript; charset=utf-8',
  '.css': 'text/css; charset=utf-8',
  '.json': 'application/json',
  '.map': 'application/json',
  '.webmanifest': 'application/manifest+json',
  '.wasm': 'application/wasm',
  '.svg': 'image/svg+xml',
  '.png': 'image/png',
  '.ico': 'image/x-icon',
  '.woff2': 'font/woff2',
  '.c': PLAIN_TEXT,
  '.h': PLAIN_TEXT,
  '.txt': PLAIN_TEXT,
  '.yaml': PLAIN_TEXT,
};

async function findFile(root: string, url: string): Promise<{ path: string; body: Buffer } | undefined> {
  try {
    const name = decodeURIComponent(url.split('?')[0]);
    const path = await realpath(join(root, name.endsWith('/') ? `${name}index.html` : name));
    return path.startsWith(root + sep) ? { path, body: await readFile(path) } : undefined;
  } catch {
    return undefined;
  }
}

async function answer(root: string, request: IncomingMessage, response: ServerResponse): Promise<void> {
  const send = (status: number, type: string, body: Buffer | string): void => {
    response.writeHead(status, {
      'Content-Type': type,
      'Content-Length': Buffer.byteLength(body),
      'Cache-Control': 'no-cache',
      'X-Content-Type-Options': 'nosniff',
      Allow: 'GET, HEAD',
    });
    response.end(body);
  };
  if (request.method !== 'GET' && request.method !== 'HEAD')
    return send(405, PLAIN_TEXT, 'Method not allowed\n');
  const file = await findFile(root, request.url ?? '/');
  if (file) send(200, CONTENT_TYPES[extname(file.path)] ?? 'application/octet-stream', file.body);
  else send(404, PLAIN_TEXT, 'Not found\n');
}

/** Serves the folder `page` beside the built command, until Ctrl-C. */
export async function serveCommand(args: string[]): Promise<number> {
  const { positionals, values } = readArguments(args, ['port']);
  if (positionals.length > 0) throw new BoardError(`serve takes only --port, not ${positionals[0]}.`);
  const port = values.port.map(parsePort).at(-1) ?? DEFAULT_PORT;
  const folder = fileURLToPath(new URL(/* @vite-ignore */ 'page', import.meta.url));
  if (!existsSync(join(folder, 'index.html')))
    throw new BoardError('The page is not built. Run "npm run build" first.');
  const root = realpathSync(folder);
  const server = createServer((request, response) => void answer(root, request, response));
  await listen(server, port);
  tellOfRepeats(values);
  return new Promise((resolve) => {
    for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => resolve(0));
    standardStream('stdout').write(
      `K10 Board is at http://${LOOPBACK}:${(server.address() as AddressInfo).port}/ (Ctrl-C stops it)\n`,
    );
  });
}
