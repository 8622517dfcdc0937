import { Board as InnerBoard, BoardError, checkWiring, type Wiring } from '../board';
import { quoted } from '../board/errors';
import { matchCodes, optionsToRaise, watchCodes } from '../board/fail-on';
import { type FirmwareSymbol, FirmwareError } from '../firmware';
import { readBoardFile } from '../formats/board-file/read';
import { readBytes } from '../kernel';
import type * as Api from './api';
import { attachDevice } from './custom-device';
import { Member } from './member';
import { openSerial } from './serial';
import { type OptionNames, warn, warnOfUnknownOptions } from './warnings';

const MAX_READ_BYTES = 16 * 2 ** 20;

const OPTION_NAMES: OptionNames<Api.BoardOptions> = {
  firmware: true,
  part: true,
  crystal: true,
  engine: true,
  wiring: true,
  checkUninitialized: true,
  standAlone: true,
  failOn: true,
};

function readWiring(wiring: Api.BoardOptions['wiring']): Wiring | undefined {
  if (wiring === undefined) return undefined;
  const given = typeof wiring === 'string' ? new TextEncoder().encode(wiring) : wiring;
  return ArrayBuffer.isView(given)
    ? readBoardFile(given, (message) => warn(`wiring: ${message}`))
    : checkWiring(given);
}

/** The library's board. api.d.ts describes each member. */
export class Board implements Api.Board {
  readonly console: Api.Serial;
  readonly traced: Api.Trace;
  readonly #board: InnerBoard;
  readonly #member: Member;
  readonly #uarts: readonly Api.Serial[];

  constructor(given: Api.BoardOptions) {
    warnOfUnknownOptions(given, OPTION_NAMES, 'Board');
    const { firmware, part, crystal, engine, wiring, checkUninitialized, standAlone, failOn = [] } = given;
    if (typeof firmware?.byteLength !== 'number')
      throw new FirmwareError("The firmware must be a file's bytes, in a Uint8Array or an ArrayBuffer.");
    const codes = matchCodes([failOn].flat());
    const board = (this.#board = new InnerBoard({
      firmware: new Uint8Array(firmware),
      part,
      crystal,
      engine,
      wiring: readWiring(wiring),
      checkUninitialized,
      standAlone,
      ...optionsToRaise(codes),
    }));
    const member = (this.#member = new Member(this, board));
    this.#uarts = board.uarts.map((_, uart) =>
      openSerial(member, uart, (bytes) => board.sendSerial(uart, bytes)),
    );
    this.console = openSerial(member, 'semihosting', (bytes) => board.sendConsole(bytes));
    this.traced = { watch: (listener) => board.traced.on(member.guard(listener)) };
    watchCodes(board, codes, ({ code, message }) =>
      member.lockstep.failRun(new BoardError(`${code}: ${message}`)),
    );
  }

  get seconds(): number {
    return this.#board.seconds;
  }

  get exitStatus(): number | null {
    return this.#board.exitStatus;
  }

  get diagnostics(): readonly Api.Diagnostic[] {
    return this.#board.diagnostics.map((diagnostic) => ({ ...diagnostic }));
  }

  get mainStack(): Api.StackUse | null {
    return this.#board.mainStack;
  }

  run(seconds: number): void {
    this.#member.lockstep.run(seconds);
  }

  runUntil(condition: () => boolean, options: Api.WaitOptions = {}): void {
    this.#member.lockstep.waitFor(condition, options, (when) => `The condition was not met ${when}.`);
  }

  reset(): void {
    this.#board.reset();
  }

  powerCycle(): void {
    this.#board.powerCycle();
  }

  setPin(pin: string, value: Api.PinValue): void {
    this.#board.setPin(pin, value);
  }

  readPin(pin: string): Api.PinReport & { volts: number } {
    const net = this.#board.net(pin);
    const { level, edges, hz, duty } = net.measure();
    return { level, volts: net.volts, edges, hz, duty };
  }

  watchPin(pin: string, listener: (level: Api.Level, seconds: number) => void): Api.Unsubscribe {
    const member = this.#member;
    return member.board.net(pin).observe(member.guard((level) => listener(level, this.seconds)));
  }

  uart(number: number): Api.Serial {
    const serial = Number.isInteger(number) && this.#uarts[number];
    if (!serial) throw new BoardError(`The chip has no UART ${quoted(number)}.`);
    return serial;
  }

  readVariable(symbol: string): number {
    const { address, size } = this.#symbol(symbol);
    if (![1, 2, 4].includes(size))
      throw new BoardError(`${symbol} has ${size} bytes, not 1, 2 or 4. Read it with readMemory.`);
    return readBytes(this.#board.readMemory(address, size), 0, size) >>> 0;
  }

  readMemory(place: number | string, length?: number): Uint8Array {
    const { address, size } = typeof place === 'string' ? this.#symbol(place) : { address: place, size: NaN };
    const count = length ?? size;
    if (address !== address >>> 0) throw new BoardError(`${quoted(address)} is not an address.`);
    if (count !== count >>> 0 || count > MAX_READ_BYTES)
      throw new BoardError(`A read needs a length from 0 to 16 MiB, not ${quoted(length)}.`);
    return this.#board.readMemory(address, count);
  }

  setControl(device: string, control: string, value: boolean | number | string | null): void {
    this.#board.setControl(device, control, value);
  }

  picture(device: string): ReturnType<Api.Board['picture']> {
    const { width, height, rgba } = this.#board.picture(device);
    return { width, height, rgba: rgba.slice() };
  }

  attach<Device>(build: (kit: Api.DeviceKit) => Device): Device {
    return attachDevice(this.#member, build);
  }

  report(): Api.Report {
    return this.#board.report();
  }

  save(): Api.Snapshot {
    return this.#member.lockstep.save(this.seconds);
  }

  restore(snapshot: Api.Snapshot): void {
    this.#member.lockstep.restore(snapshot);
  }

  #symbol(name: string): FirmwareSymbol {
    const symbol = this.#board.symbol(name);
    if (!symbol) throw new BoardError(`The firmware has no symbol ${quoted(name)}.`);
    return symbol;
  }
}
