import { statSync } from 'node:fs';
import { type AddressInfo, createServer, type Server, type Socket } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { GdbConnection } from '../debug/gdb/connection';
import { GdbTarget } from '../debug/gdb/target';
import { MAX_FIRMWARE_BYTES } from '../firmware';
import { earlier } from '../simulation/run-until';
import { readLimited } from './files';
import { LOOPBACK, listen } from './listen';
import { tell } from './messages';
import { parsePort, readArguments } from './options';
import { type Run, RUN_OPTIONS, runBoard } from './run';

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

async function serve(run: Run, port: number, firmwarePath: string): Promise<void> {
  const { simulation, streams, end } = run;
  const history = simulation.keepHistory(() => performance.now());
  const target = new GdbTarget(simulation.board, history, () => readAgain(firmwarePath));
  simulation.debugger = { runUntil: (moment) => target.advance(moment) };
  const server = new GdbServer(target);
  tell(`Waiting for GDB on ${LOOPBACK}:${await server.listen(port)}, halted at reset.`);
  while (!target.killed && !streams.ended && simulation.exitStatus === null) {
    server.check();
    if (!target.moving) {
      await streams.interruption.unless(server.request());
      continue;
    }
    if (run.failedOn || (end !== undefined && simulation.picoseconds >= end && target.forwards)) {
      target.finish();
      break;
    }
    if (target.forwards) await streams.takeInput();
    simulation.runUntil(earlier(simulation.picoseconds + streams.sliceLength(), end));
    await streams.giveOutput();
  }
  await server.close();
}

export async function gdbCommand(args: string[]): Promise<number> {
  const given = readArguments(args, [...RUN_OPTIONS, 'port']);
  const port = given.values.port.map(parsePort).at(-1) ?? DEFAULT_PORT;
  return runBoard('gdb', given, (run) => serve(run, port, given.positionals[0]));
}
