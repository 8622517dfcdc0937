import type { Server } from 'node:net';
import { BoardError } from '../board';
import { systemCause } from './messages';

export const LOOPBACK = '127.0.0.1';

/** Listens on loopback only. */
export function listen(server: Server, port: number): Promise<void> {
  return new Promise((resolve, reject) => {
    server.on('error', (error: NodeJS.ErrnoException) => {
      const message =
        error.code === 'EADDRINUSE'
          ? `Port ${port} is taken. Give another with --port, or --port 0 for any free one.`
          : `Cannot listen on port ${port}: ${systemCause(error)}.`;
      reject(new BoardError(message));
    });
    server.listen(port, LOOPBACK, resolve);
  });
}
