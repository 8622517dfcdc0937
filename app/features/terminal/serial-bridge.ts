// Joins a UART to a real port, by Web Serial.
import { create } from 'zustand';
import { onFrame } from '../../emulator';
import { actions } from '../../project';
import { showProblem } from '../../ui';

/** Output beyond this that the real port has yet to take ends the bridge. */
const MAX_UNSENT_BYTES = 256 * 1024;

interface SerialPort {
  open(options: { baudRate: number }): Promise<void>;
  close(): Promise<void>;
  /** A new stream after each error on the line, and null once the port is lost. */
  readonly readable: ReadableStream<Uint8Array> | null;
  readonly writable: WritableStream<Uint8Array>;
}

const { serial } = navigator as { serial?: { requestPort(): Promise<SerialPort> } };

export const canBridge = serial !== undefined;

/** The errors that leave a port open, by the names that Web Serial gives them. */
const LINE_ERRORS = new Map([
  ['FramingError', 'framing'],
  ['ParityError', 'parity'],
  ['BreakError', 'break'],
  ['BufferOverrunError', 'overrun'],
]);

interface Bridge {
  close(): void;
  errors: { count: number; last: string };
}

/** By UART. */
export const useBridges = create<Record<number, Bridge | undefined>>(() => ({}));

const STANDARD_RATES = [
  300, 1200, 2400, 4800, 9600, 19_200, 38_400, 57_600, 115_200, 230_400, 460_800, 921_600,
];

/** A divider seldom hits its rate exactly, and some ports take only the standard ones. */
function portRate(baud: number): number {
  return STANDARD_RATES.find((rate) => Math.abs(baud / rate - 1) < 0.03) ?? Math.round(baud);
}

async function carry(uart: number, port: SerialPort): Promise<void> {
  const writer = port.writable.getWriter();
  let reader: ReadableStreamDefaultReader<Uint8Array> | undefined;
  let [unsent, ended] = [0, false];
  let failure: unknown = null;
  const end = (cause: unknown = null): void => {
    failure ??= cause;
    ended = true;
    reader?.cancel().catch(() => {});
  };
  const stopSending = onFrame(({ serial: chunks }) => {
    for (const { port: source, bytes, restart } of chunks) {
      if (source !== uart || restart) continue;
      if ((unsent += bytes.length) > MAX_UNSENT_BYTES)
        return end('The port cannot keep up with the firmware.');
      writer.write(bytes).then(() => (unsent -= bytes.length), end);
    }
  });
  let errors = { count: 0, last: '' };
  while (!ended && port.readable) {
    useBridges.setState({ [uart]: { close: () => end(), errors } });
    reader = port.readable.getReader();
    try {
      for (let read = await reader.read(); !read.done; read = await reader.read())
        actions.sendSerial(uart, read.value);
      ended = true;
    } catch (error) {
      const last = LINE_ERRORS.get((error as Error).name);
      if (last) errors = { count: errors.count + 1, last };
      else end(error);
    }
    reader.releaseLock();
  }
  if (!ended) failure = 'The port is gone.';
  const cause = failure;
  stopSending();
  await writer.abort().catch(() => {});
  writer.releaseLock();
  await port.close().catch(() => {});
  useBridges.setState({ [uart]: undefined });
  if (cause) showProblem(`The bridge of UART${uart} has closed`, cause);
}

/** Asks the user for a port, and opens it at the UART's rate. */
export async function openBridge(uart: number, baud: number): Promise<void> {
  try {
    const port = await serial?.requestPort();
    if (!port) return;
    await port.open({ baudRate: portRate(baud) });
    await carry(uart, port);
  } catch (error) {
    const declined = error instanceof DOMException && error.name === 'NotFoundError';
    if (!declined) showProblem('Cannot open the serial port', error);
  }
}
