// ARM semihosting: the console, the clock and exit. It never reaches the host's files or commands.
import { type AddressSpace, BUS_ERROR, type Context, Emitter, hex } from '../../kernel';
import type { CpuState } from '../cpu-state';

export const SEMIHOSTING_BREAKPOINT = 0xab;
/** One call prints at most this many bytes. */
const MAX_TRANSFER = 1 << 20;

const APPLICATION_EXIT = 0x2_0026;
const FAILED = -1;
const [STDIN, STDOUT, STDERR, FEATURES_FILE] = [1, 2, 3, 4];
const [ENOENT, EBADF] = [2, 9];
/** The magic, then: SYS_EXIT_EXTENDED, and separate stdout and stderr. */
const FEATURES = [0x53, 0x48, 0x46, 0x42, 0b11];
const TICKS_PER_SECOND = 1e6;

/** A call that must wait for input, and be made again. */
const WAIT = Symbol('wait');

export class Semihosting {
  readonly printed = new Emitter<[bytes: Uint8Array]>();
  /** The firmware waits for console input: the moment to `send` some, or to `endInput`. */
  readonly inputWanted = new Emitter();
  private readonly state;
  private readonly input;

  constructor(
    private readonly context: Context,
    private readonly bus: AddressSpace,
    private readonly cpu: CpuState,
  ) {
    this.state = context.keep(() => ({ exitStatus: null as number | null, errno: 0, featuresRead: 0 }));
    this.input = context.keep(() => ({ bytes: [] as number[], ended: false }), 'never');
  }

  get exitStatus(): number | null {
    return this.state.exitStatus;
  }

  send(bytes: Uint8Array): void {
    this.input.bytes = this.input.bytes.concat(Array.from(bytes));
  }

  endInput(): void {
    this.input.ended = true;
  }

  /** Serves the call in R0 and R1. False if it has to wait. */
  call(): boolean {
    const { r } = this.cpu;
    const result = this.serve(r[0], r[1] >>> 0);
    if (result !== WAIT) r[0] = result;
    return result !== WAIT;
  }

  private serve(operation: number, parameter: number): number | typeof WAIT {
    const argument = (index: number): number => this.word(parameter + 4 * index);
    const { seconds } = this.context;
    switch (operation) {
      case 0x01: // SYS_OPEN
        return this.open(
          String.fromCharCode(...this.bytes(argument(0), Math.min(argument(2), 64))),
          argument(1),
        );
      case 0x02: // SYS_CLOSE
        return 0;
      case 0x03: // SYS_WRITEC
        this.printed.emit(this.bytes(parameter, 1));
        return operation;
      case 0x04: // SYS_WRITE0
        this.printed.emit(this.bytes(parameter, MAX_TRANSFER, true));
        return operation;
      case 0x05: // SYS_WRITE
        return this.write(argument(0), argument(1), argument(2));
      case 0x06: // SYS_READ
        return this.read(argument(0), argument(1), argument(2));
      case 0x07: // SYS_READC
        return this.inputReady() ? (this.input.bytes.shift() ?? FAILED) : WAIT;
      case 0x08: // SYS_ISERROR
        return argument(0) >>> 31;
      case 0x09: // SYS_ISTTY
        return Number(argument(0) >= STDIN && argument(0) <= STDERR);
      case 0x0a: // SYS_SEEK
        if (argument(0) === FEATURES_FILE) this.state.featuresRead = argument(1);
        return 0;
      case 0x0c: // SYS_FLEN
        return argument(0) === FEATURES_FILE ? FEATURES.length : 0;
      case 0x10: // SYS_CLOCK
        return Math.floor(seconds * 100);
      case 0x11: // SYS_TIME
        return Math.floor(seconds);
      case 0x13: // SYS_ERRNO
        return this.state.errno;
      case 0x15: // SYS_GET_CMDLINE
        this.bus.write(argument(0), 1, 0);
        this.store(parameter + 4, 0);
        return 0;
      case 0x16: // SYS_HEAPINFO: zeros leave the choice to the image.
        for (let index = 0; index < 4; index++) this.store(argument(0) + 4 * index, 0);
        return 0;
      case 0x18: // SYS_EXIT
        return this.exit(parameter, 0);
      case 0x20: // SYS_EXIT_EXTENDED
        return this.exit(argument(0), argument(1));
      case 0x30: // SYS_ELAPSED
        this.store(parameter, seconds * TICKS_PER_SECOND);
        this.store(parameter + 4, (seconds * TICKS_PER_SECOND) / 2 ** 32);
        return 0;
      case 0x31: // SYS_TICKFREQ
        return TICKS_PER_SECOND;
      default:
        return this.refuse(`semihosting call ${hex(operation, 2)}`);
    }
  }

  private open(name: string, mode: number): number {
    if (name === ':tt') return mode < 4 ? STDIN : mode < 8 ? STDOUT : STDERR;
    if (name !== ':semihosting-features') return this.refuse('opening a host file by semihosting');
    this.state.featuresRead = 0;
    return FEATURES_FILE;
  }

  /** Like `read`, it returns how many bytes were not transferred. */
  private write(handle: number, address: number, length: number): number {
    if (handle < STDIN || handle > STDERR) {
      this.state.errno = EBADF;
      return length;
    }
    const bytes = this.bytes(address, Math.min(length, MAX_TRANSFER));
    this.printed.emit(bytes);
    return length - bytes.length;
  }

  private read(handle: number, address: number, length: number): number | typeof WAIT {
    const { state } = this;
    let bytes: number[];
    if (handle === FEATURES_FILE) {
      bytes = FEATURES.slice(state.featuresRead, state.featuresRead + length);
      state.featuresRead += bytes.length;
    } else if (this.inputReady()) bytes = this.input.bytes.splice(0, length);
    else return WAIT;
    bytes.forEach((byte, index) => this.bus.write(address + index, 1, byte));
    return length - bytes.length;
  }

  private inputReady(): boolean {
    const ready = (): boolean => this.input.bytes.length > 0 || this.input.ended;
    if (!ready()) this.inputWanted.emit();
    return ready();
  }

  private exit(reason: number, status: number): number {
    this.state.exitStatus = reason === APPLICATION_EXIT ? status | 0 : 1;
    return 0;
  }

  private refuse(feature: string): number {
    this.context.notModelled(feature, 'Use semihosting only for the console, the clock and exit');
    this.state.errno = ENOENT;
    return FAILED;
  }

  private word(address: number): number {
    return this.bytes(address, 4).reduce((word, byte, index) => word + byte * 2 ** (8 * index), 0);
  }

  private store(address: number, value: number): void {
    if (address % 4 === 0) this.bus.write(address, 4, value >>> 0);
  }

  /** Stops short where memory ends. */
  private bytes(address: number, length: number, untilZero = false): Uint8Array {
    const bytes: number[] = [];
    while (bytes.length < length) {
      const byte = this.bus.peek(address + bytes.length, 1);
      if (byte === BUS_ERROR || (untilZero && byte === 0)) break;
      bytes.push(byte);
    }
    return Uint8Array.from(bytes);
  }
}
