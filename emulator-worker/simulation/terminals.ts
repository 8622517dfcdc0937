import type { Board } from '../board';
import type { History } from '../debug/history';
import { ByteLog, type SerialChunk } from '../instruments/byte-log';
import type { Port, SerialOutput } from '../instruments/serial-output';
import { Outbox, type Pace } from './outbox';
import type { BoardStatus } from './status';

/** For each port: the output that is kept, and input that has not gone down the line. */
export const SERIAL_BUFFER_BYTES = 256 * 1024;

const CR = 0x0d;
const LF = 0x0a;

function checkRoom(waiting: number): void {
  if (waiting > SERIAL_BUFFER_BYTES)
    throw new Error(`The text was not sent: at most ${SERIAL_BUFFER_BYTES / 1024} KiB can wait for a port.`);
}

/** The worker's end of the terminals. */
export class Terminals {
  private readonly logs = new Map<Port, ByteLog>();
  /** By UART. */
  private readonly outboxes: Outbox[];

  constructor(
    private readonly board: Board,
    private readonly history: History,
    output: SerialOutput,
  ) {
    this.outboxes = board.uarts.map((_, uart) => new Outbox(board, uart));
    output.heard.on((port, bytes) => {
      if (typeof port === 'number') this.outboxes[port].hear();
      this.print(port, bytes);
    });
    history.forked.on(() => {
      for (const log of this.logs.values()) log.cut(board.seconds);
      for (const outbox of this.outboxes) if (outbox.lastGiven > board.seconds) outbox.clear();
    });
    board.consoleInputWanted.on(() => this.open('semihosting'));
  }

  /** In the order in which they came into use. */
  list(): BoardStatus['terminals'] {
    const { uarts } = this.board;
    return [...this.logs.keys()].map((port) => ({
      port,
      baud: typeof port === 'number' ? uarts[port].baud : 0,
      waiting: typeof port === 'number' ? this.outboxes[port].length : 0,
    }));
  }

  open(port: Port): ByteLog {
    let log = this.logs.get(port);
    if (!log) this.logs.set(port, (log = new ByteLog(SERIAL_BUFFER_BYTES)));
    return log;
  }

  send(port: Port, bytes: Uint8Array, pace: Pace = 'full'): void {
    if (port === 'itm' || bytes.length === 0) return;
    if (port === 'semihosting') return this.sendToConsole(bytes);
    const outbox = this.outboxes[port];
    if (!outbox) throw new Error(`The chip has no UART ${port}.`);
    if (this.history.replaying) outbox.clear();
    checkRoom(outbox.length + this.board.uarts[port].waiting + bytes.length);
    outbox.add(bytes, pace);
  }

  /** Call it after each piece of a run: it gives the board the waiting text whose turn has come. */
  feed(): void {
    if (!this.history.replaying) for (const outbox of this.outboxes) outbox.feed();
  }

  /** Drops the text that waits for a port, or for all. It is no input to the board. */
  stopSending(port?: Port): void {
    this.outboxes.forEach((outbox, uart) => (port ?? uart) === uart && outbox.clear());
  }

  take(): SerialChunk[] {
    return [...this.logs]
      .map(([port, log]) => ({ port, ...log.take(this.board.seconds) }))
      .filter(({ bytes, restart }) => bytes.length > 0 || restart);
  }

  /** What a port's terminal holds at the board's moment. */
  shown(port: Port): ReturnType<ByteLog['upTo']> {
    return (this.logs.get(port) ?? new ByteLog(1)).upTo(this.board.seconds);
  }

  /** Semihosting stands for a host's console, which echoes what is typed and ends lines with LF. */
  private sendToConsole(bytes: Uint8Array): void {
    checkRoom(bytes.length);
    const typed = bytes.map((byte) => (byte === CR ? LF : byte));
    this.board.sendConsole(typed);
    this.print('semihosting', typed);
  }

  private print(port: Port, bytes: Uint8Array): void {
    const [log, { seconds }] = [this.open(port), this.board];
    for (const byte of bytes) log.push(byte, seconds);
  }
}
