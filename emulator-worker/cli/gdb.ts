import { statSync } from 'node:fs';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { setTimeout as sleep, setImmediate as nextTurn } from 'node:timers/promises';
import { GdbConnection } from '../debug/gdb/connection';
import { GdbTarget } from '../debug/gdb/target';
import { MAX_FIRMWARE_BYTES } from '../firmware';
import { readLimited } from './files';
import { HOST, listen } from './listen';
import { tell } from './messages';
import { parsePort, readArguments } from './options';
import { RUN_OPTIONS, runBoard, type Session, sliceEnd, TURN_MILLISECONDS } from './run';

const DEFAULT_PORT = 3333;
/** How long the client has to take the last reply. */
const FAREWELL_MILLISECONDS = 1000;

class GdbServer {
  private onRequest = (): void => {};
  private fault: { error: unknown } | undefined;
  private readonly sockets = new Set<Socket>();
  private readonly server: Server = createServer({ noDelay: true }, (socket) => this.accept(socket));

  constructor(private readonly target: GdbTarget) {}

  async listen(port: number): Promise<number> {
    await listen(this.server, port);
    return (this.server.address() as AddressInfo).port;
  }

  /** Resolves after the next bytes from any client. */
  request(): Promise<void> {
    return new Promise((resolve) => (this.onRequest = resolve));
  }

  /** Throws what went wrong in the emulator while it served a request. */
  check(): void {
    if (this.fault) throw this.fault.error;
  }

  async close(): Promise<void> {
    const closed = new Promise((resolve) => this.server.close(resolve));
    await Promise.race([closed, sleep(FAREWELL_MILLISECONDS)]);
    for (const socket of this.sockets) socket.destroy();
  }

  private accept(socket: Socket): void {
    const connection = new GdbConnection(this.target, {
      send: (bytes) => void (socket.write(bytes) || socket.pause()),
      close: (refusal) => {
        if (refusal !== undefined) tell(refusal);
        socket.destroySoon();
      },
    });
    this.sockets.add(socket);
    socket.on('data', (bytes: Buffer) => {
      try {
        connection.receive(bytes);
      } catch (error) {
        this.fault = { error };
      }
      this.onRequest();
    });
    socket.on('drain', () => socket.resume());
    for (const event of ['end', 'error', 'close']) socket.on(event, () => connection.close());
    socket.on('close', () => this.sockets.delete(socket));
  }
}

function readAgain(path: string): Uint8Array | null {
  try {
    return statSync(path).isFile() ? readLimited(path, MAX_FIRMWARE_BYTES, 'firmware') : null;
  } catch {
    return null;
  }
}

async function serve(session: Session, port: number, firmwarePath: string): Promise<void> {
  const { board, link, output, interruption, afterSlice, end } = session;
  const target = new GdbTarget(board, {
    milliseconds: () => performance.now(),
    readFirmware: () => readAgain(firmwarePath),
  });
  const { history } = target;
  session.replaying = () => history.replaying;
  const server = new GdbServer(target);
  tell(`Waiting for GDB on ${HOST}:${await server.listen(port)}, halted at reset.`);
  let lastTurn = performance.now();
  while (!target.killed && !interruption.signal && !output.closed && board.exitStatus === null) {
    server.check();
    if (!target.moving) {
      await interruption.unless(server.request());
      continue;
    }
    if (session.failedOn || (end !== undefined && board.picoseconds >= end && target.forwards)) {
      target.finish();
      break;
    }
    // New input in the past would drop the future.
    if (target.forwards && !history.replaying && link.hungry) await link.feed();
    target.advance(sliceEnd(session));
    afterSlice();
    if (!output.empty) await interruption.unless(output.flush());
    if (performance.now() - lastTurn < TURN_MILLISECONDS) continue;
    await nextTurn();
    lastTurn = performance.now();
  }
  await server.close();
}

export async function gdbCommand(args: string[]): Promise<number> {
  const given = readArguments(args, [...RUN_OPTIONS, 'port']);
  const port = given.values.port.map(parsePort).at(-1) ?? DEFAULT_PORT;
  return runBoard('gdb', given, (session) => serve(session, port, given.positionals[0]));
}
