import type { Board } from '../board';
import { Emitter } from '../kernel';

/** A UART's number, the debugger's console, or the stimulus ports of the ITM. */
export type Port = number | 'semihosting' | 'itm';

const SINGLE_BYTES = Array.from({ length: 256 }, (_, byte) => Uint8Array.of(byte));

/** All that the firmware prints, on any port. Nothing is heard a second time when the board replays its past. */
export class SerialOutput {
  /** A listener must not change the bytes. */
  readonly heard = new Emitter<[port: Port, bytes: Uint8Array]>();
  /** For those who follow one UART only. Unless it is set, it is the first that transmits. */
  mainUart: number | undefined;

  constructor(
    private readonly board: Board,
    replaying: () => boolean,
  ) {
    const pass = (port: Port, bytes: Uint8Array): void => {
      if (!replaying()) this.heard.emit(port, bytes);
    };
    board.serial.on((uart, byte) => {
      this.mainUart ??= uart;
      pass(uart, SINGLE_BYTES[byte]);
    });
    board.printed.on((bytes) => pass('semihosting', bytes));
    board.traced.on((_stimulusPort, bytes) => pass('itm', bytes));
  }

  /** The first UART whose receiver is on. */
  get listeningUart(): number | undefined {
    const number = this.board.uarts.findIndex(({ receiverOn }) => receiverOn);
    return number < 0 ? undefined : number;
  }

  /** What `k10board run` prints, and what a scenario reads. */
  isMain(port: Port): boolean {
    return port === 'semihosting' || port === this.mainUart;
  }
}
