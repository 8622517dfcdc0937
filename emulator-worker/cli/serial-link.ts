import type { Board } from '../board';
import type { SerialOutput } from '../instruments/serial-output';
import type { Simulation } from '../simulation/simulation';
import { tell } from './messages';
import { type ByteSource, CHUNK_BYTES } from './standard-input';

/** Firmware that listens for this long without a word is taken to be waiting for input. */
const SILENCE_SECONDS = 0.01;
/** So much of the input is kept, in case it turns out to be meant for another UART, or for semihosting. */
const MAX_KEPT_BYTES = 1024 * 1024;

/**
 * Joins one UART to standard input and output: the one given, or the first that transmits.
 * Firmware that reads semihosting's console gets the input there instead.
 */
export class SerialLink {
  private readonly board: Board;
  private readonly ports: SerialOutput;
  private source: ByteSource | undefined;
  /** The UART that input goes to while none has transmitted. */
  private listener: number | undefined;
  private listeningSince: number | undefined;
  private kept: Uint8Array[] = [];
  private keptBytes = 0;
  private console: 'unused' | 'waiting' | 'fed' = 'unused';
  private readonly unshown = new Set<number>();

  constructor(
    { board, serial }: Simulation,
    private readonly openSource: () => ByteSource,
    print: (bytes: Uint8Array) => void,
  ) {
    [this.board, this.ports] = [board, serial];
    board.consoleInputWanted.on(() => {
      this.console = 'waiting';
      board.stop();
    });
    let knownUart = serial.mainUart;
    serial.heard.on((port, bytes) => {
      // Input may now have to go to another UART.
      if (knownUart !== serial.mainUart) board.stop();
      knownUart = serial.mainUart;
      if (serial.isMain(port)) print(bytes);
      else if (typeof port === 'number' && !this.unshown.has(port)) {
        this.unshown.add(port);
        tell(
          `UART${port} transmits, but standard output shows UART${knownUart}. To see it, give --uart ${port}.`,
        );
      }
    });
  }

  /** Input is under way, so `feed` must be called before a chunk of it can have gone down the line. */
  get busy(): boolean {
    const target = this.target;
    return target !== undefined && this.source?.ended === false && this.board.uarts[target].waiting > 0;
  }

  /** Whether `feed` has anything to do. */
  get hungry(): boolean {
    if (this.console !== 'unused') return this.console === 'waiting';
    const target = this.target;
    if (target === undefined) return this.ports.listeningUart !== undefined;
    if (this.ports.mainUart !== undefined && this.listener !== undefined) return true;
    return !this.source?.ended && this.board.uarts[target].waiting < CHUNK_BYTES;
  }

  /** Tops up the UART's queue. Standard input is left unread until there is a UART to take it. */
  async feed(): Promise<void> {
    if (this.console === 'waiting') return this.feedConsole();
    if (this.ports.mainUart === undefined) this.findListener();
    else this.leaveListener(this.ports.mainUart);
    const target = this.target;
    if (target === undefined) return;
    const source = (this.source ??= this.openSource());
    while (!source.ended && this.board.uarts[target].waiting < CHUNK_BYTES) {
      const bytes = await source.take();
      if (bytes.length === 0) return;
      this.board.sendSerial(target, bytes);
      if ((this.keptBytes += bytes.length) <= MAX_KEPT_BYTES) this.kept.push(bytes);
    }
  }

  close(): void {
    this.source?.close();
  }

  private get target(): number | undefined {
    return this.ports.mainUart ?? this.listener;
  }

  private async feedConsole(): Promise<void> {
    const source = (this.source ??= this.openSource());
    const bytes = this.kept.shift() ?? (await source.take());
    if (bytes.length > 0) this.board.sendConsole(bytes);
    else if (source.ended) this.board.sendConsole(null);
    this.console = 'fed';
  }

  private findListener(): void {
    const [{ seconds }, number] = [this.board, this.ports.listeningUart];
    if (number === undefined || this.listener !== undefined) return;
    if (seconds - (this.listeningSince ??= seconds) >= SILENCE_SECONDS) this.listener = number;
  }

  private leaveListener(uart: number): void {
    if (this.listener !== undefined && this.listener !== uart && this.keptBytes > 0) {
      tell(
        `Input went to UART${this.listener} before UART${uart} transmitted. To prevent that, give --uart ${uart}.`,
      );
      if (this.keptBytes <= MAX_KEPT_BYTES) for (const bytes of this.kept) this.board.sendSerial(uart, bytes);
    }
    this.listener = undefined;
  }
}
