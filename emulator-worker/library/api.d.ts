// The library's public surface, shipped as its types. All that is named here must keep working.
// Every time is virtual, and in seconds. Names of pins, parts and devices work in any letter case.
// An unknown option draws a warning on the console.

export type Level = 0 | 1;
/** A logic level, `z` to let go, or a voltage from 0 to 5.5 V. */
export type PinValue = Level | 'z' | { readonly volts: number };
export type Unsubscribe = () => void;

/** What a board file holds. */
export interface Wiring {
  readonly version: number;
  readonly devices: readonly {
    readonly id: string;
    readonly type: string;
    readonly pins: Readonly<Record<string, string>>;
    readonly [setting: string]: unknown;
  }[];
}

export interface BoardOptions {
  /** An ELF, Intel HEX, S-record or raw binary file. */
  readonly firmware: Uint8Array | ArrayBuffer;
  /** A name or order code. Default `auto`. */
  readonly part?: string;
  /** Hertz on EXTAL, null for none, or `auto` (the default). */
  readonly crystal?: number | null | 'auto';
  readonly engine?: 'translator' | 'interpreter';
  /** A board file's data, text or bytes. Default: a bare chip. */
  readonly wiring?: Wiring | string | Uint8Array;
  /** Raises the diagnostic `uninitialized-read`. It makes the board much slower. */
  readonly checkUninitialized?: boolean;
  /** No debugger is attached, so a semihosting call faults as it does on the chip. */
  readonly standAlone?: boolean;
  /** Codes of diagnostics, or `any`. When one is raised, the run ends there and throws a BoardError. */
  readonly failOn?: string | readonly string[];
}

export interface WaitOptions {
  /** Default 10. */
  readonly timeout?: number;
  /** The time between two looks at the condition. Default 0.001. */
  readonly every?: number;
}

export interface PinReport {
  level: Level;
  edges: number;
  /** Of the last full period, or null. */
  hz: number | null;
  duty: number | null;
}

export interface Diagnostic {
  /** Such as `clock-gate`. */
  code: string;
  seconds: number;
  pc: number;
  message: string;
  count: number;
  function?: string;
  file?: string;
  line?: number;
}

/** What `k10board run --report` writes. */
export interface Report {
  part: string;
  seconds: number;
  cycles: number;
  instructions: number;
  coreHz: number;
  busHz: number;
  resets: { seconds: number; cause: string }[];
  diagnostics: Diagnostic[];
  pins: Record<string, PinReport>;
}

/** The far end of a UART, or of semihosting's console. Text is UTF-8. */
export interface Serial {
  /** Queues input. A UART takes it at its baud rate, once its receiver is on. */
  write(data: string | Uint8Array): void;
  /** Takes the output that has not been taken yet. */
  read(): string;
  /** Runs until the output holds the pattern, and takes it up to the end of the match. */
  waitFor(pattern: string | RegExp, options?: WaitOptions): string;
  /** Hears each byte as it is sent. */
  watch(listener: (byte: number) => void): Unsubscribe;
}

/** What the firmware writes to the ITM's stimulus ports. */
export interface Trace {
  watch(listener: (port: number, bytes: Uint8Array) => void): Unsubscribe;
}

/** Addresses. The stack has had `top - lowest` bytes at most. */
export interface StackUse {
  readonly top: number;
  readonly lowest: number;
}

/** A custom device's connection to one of the chip's pins. */
export interface DevicePin {
  readonly level: Level;
  readonly volts: number;
  /** As an output stage. An open drain drives 0 and `z`. */
  drive(value: PinValue): void;
  /** As through a resistor: any output overrides it. */
  pull(value: PinValue): void;
}

export interface DeviceTimer {
  /** Fires once, after this delay. Starting it again moves it. */
  start(seconds: number): void;
  cancel(): void;
}

/** What a custom device is made of. Snapshots hold all of it. Call its methods only while attaching. */
export interface DeviceKit {
  pin(name: string, onEdge?: (level: Level) => void): DevicePin;
  timer(fire: () => void): DeviceTimer;
  /** Plain data. A restore replaces the objects nested in it, so hold no reference to one. */
  state<State extends object>(initial: State): State;
}

/** A moment of a board, and of all that are wired to it. It lives in memory, and fits only those boards. */
export interface Snapshot {
  readonly seconds: number;
}

/** A programmed chip, just powered on. Time passes only in `run`, `runUntil` and `waitFor`. */
export declare class Board {
  constructor(options: BoardOptions);

  readonly seconds: number;
  /** The status of a semihosting exit, or null. Time then stands still until a reset. */
  readonly exitStatus: number | null;
  readonly diagnostics: readonly Diagnostic[];
  /** Semihosting's console. */
  readonly console: Serial;
  readonly traced: Trace;
  /** The main stack's high-water mark since power-on, or null until it is first used. */
  readonly mainStack: StackUse | null;

  /** Returns early if the firmware exits. */
  run(seconds: number): void;
  /** Throws a BoardError if the time-out or the firmware's exit comes first. */
  runUntil(condition: () => boolean, options?: WaitOptions): void;
  /** A pulse on the reset pin. */
  reset(): void;
  powerCycle(): void;

  /** Holds a pin from outside, as a laboratory supply would. */
  setPin(pin: string, value: PinValue): void;
  readPin(pin: string): PinReport & { volts: number };
  /** Hears each edge as it happens. */
  watchPin(pin: string, listener: (level: Level, seconds: number) => void): Unsubscribe;
  /** UART 0 to 5. */
  uart(number: number): Serial;

  /** A variable of 1, 2 or 4 bytes, as an unsigned number. */
  readVariable(symbol: string): number;
  /** Reads as a debugger does, with no side effect. `length` defaults to a symbol's size. */
  readMemory(place: number | string, length?: number): Uint8Array;

  /** Moves a control of a device in the wiring. */
  setControl(device: string, control: string, value: boolean | number | string | null): void;
  /** What a display shows: red, green, blue and alpha for each pixel, row by row. */
  picture(device: string): { readonly width: number; readonly height: number; readonly rgba: Uint8Array };
  /** Adds a custom device, and returns what `build` returns. */
  attach<Device>(build: (kit: DeviceKit) => Device): Device;

  report(): Report;
  save(): Snapshot;
  restore(snapshot: Snapshot): void;
}

export interface LinkOptions {
  /** How long a change takes to reach the other boards, from 1 ns to 1 s. A longer delay runs faster. */
  readonly delay?: number;
}

/** Joins pins of two or more boards, which from then on run as one. The default delay is 1 µs. */
export declare function wire(
  ends: readonly { readonly board: Board; readonly pin: string }[],
  options?: LinkOptions,
): void;

/** Puts boards on one CAN bus, each through a transceiver. The default delay is 200 ns. */
export declare function canBus(
  nodes: readonly { readonly board: Board; readonly tx: string; readonly rx: string }[],
  options?: LinkOptions,
): void;

/** A name, value or wiring that the board cannot use, or a wait that failed. */
export declare class BoardError extends Error {
  constructor(message: string);
}

/** A firmware file that cannot be used. */
export declare class FirmwareError extends Error {
  constructor(message: string);
}
