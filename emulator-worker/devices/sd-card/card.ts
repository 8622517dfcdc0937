// The states and commands of an SD memory card, whichever bus they come over.
import { type Context, MICROSECOND, MILLISECOND, type Timer } from '../../kernel';
import { wordBytes } from '../../protocols/sd/frames';
import type { Cells } from '../serial-memory/cells';
import { SECTOR_BYTES } from './format';
import { CID, csd, SCR, sdStatus, switchStatus } from './registers';

/** CURRENT_STATE. */
export enum Phase {
  Idle,
  Ready,
  Identification,
  Standby,
  Transfer,
  Sending,
  Receiving,
  Programming,
  Inactive = 15,
}

/** Bits of the card status. */
export const STATUS = {
  outOfRange: 1 << 31,
  addressError: 1 << 30,
  blockLengthError: 1 << 29,
  eraseSequenceError: 1 << 28,
  crcError: 1 << 23,
  illegalCommand: 1 << 22,
  readyForData: 1 << 8,
  applicationCommand: 1 << 5,
};

/** What follows the command, in the specification's names. R1 includes R1b. */
export type Response =
  | { readonly format: 'none' | 'illegal' | 'R1' | 'R6' }
  | { readonly format: 'R3' | 'R7'; readonly word: number }
  | { readonly format: 'R2'; readonly register: number[] };

export interface CardOptions {
  readonly cells: Cells;
  readonly highCapacity: boolean;
  readonly spi: boolean;
  /** The card has finished programming, or has fetched a block. */
  ready(): void;
}

export const RELATIVE_ADDRESS = 0x5d01;
const OCR = { voltages: 0x00ff_8000, highCapacity: 1 << 30, ready: 1 << 31 };
const START_TIME = MILLISECOND;
const READ_TIME = 100 * MICROSECOND;
const PROGRAM_TIME = 150 * MICROSECOND;
const ERASE_UNIT = 0x1_0000;
/** Application commands are numbered from here. */
const ACMD = 100;
/** Programming the CSD, write protection, locking and the general command. */
const UNMODELLED = [27, 28, 29, 30, 42, 56];
const R1: Response = { format: 'R1' };
const NONE: Response = { format: 'none' };
const ILLEGAL: Response = { format: 'illegal' };

interface CardState {
  phase: Phase;
  starting: boolean;
  application: boolean;
  errors: number;
  width: number;
  highSpeed: boolean;
  blockLength: number;
  address: number;
  multiple: boolean;
  /** A register that waits to go out as a block. */
  register: number[] | null;
  blocksStored: number;
  eraseRange: number[];
}

function powerOnState(): CardState {
  return {
    ...{ phase: Phase.Idle, starting: false, application: false, errors: 0, width: 1, highSpeed: false },
    ...{
      blockLength: SECTOR_BYTES,
      address: 0,
      multiple: false,
      register: null,
      blocksStored: 0,
      eraseRange: [],
    },
  };
}

export class Card {
  readonly state: CardState;
  readonly counts;
  private readonly start: Timer;
  private readonly fetching: Timer;
  private readonly programming: Timer;

  constructor(
    private readonly context: Context,
    private readonly options: CardOptions,
  ) {
    this.state = context.keep(powerOnState);
    this.counts = context.keep(() => ({ blocksRead: 0, blocksWritten: 0 }));
    this.start = context.timer('start', () => {});
    this.fetching = context.timer('fetch', options.ready);
    this.programming = context.timer('program', options.ready);
  }

  get busy(): boolean {
    return this.programming.armed;
  }

  get ocr(): number {
    if (this.state.phase === Phase.Idle) return OCR.voltages;
    return OCR.voltages | OCR.ready | (this.options.highCapacity ? OCR.highCapacity : 0);
  }

  /** The state bits of the card status. */
  get condition(): number {
    const { phase } = this.state;
    if (!this.busy) return (phase << 9) | STATUS.readyForData;
    return (phase === Phase.Transfer ? Phase.Programming : phase) << 9;
  }

  reset(): void {
    Object.assign(this.state, powerOnState());
    for (const timer of [this.start, this.fetching, this.programming]) timer.cancel();
  }

  /** Errors are told once. */
  takeErrors(): number {
    const { errors } = this.state;
    this.state.errors = 0;
    return errors;
  }

  execute(index: number, argument: number): Response {
    const { state } = this;
    const { application } = state;
    if (state.phase === Phase.Inactive) return NONE;
    state.application = false;
    const response =
      (application ? this.perform(ACMD + index, argument) : null) ?? this.perform(index, argument) ?? ILLEGAL;
    if (response === ILLEGAL) state.errors |= STATUS.illegalCommand;
    else if (state.application || application) state.errors |= STATUS.applicationCommand;
    return response;
  }

  /** The block to send now, if there is one. */
  takeBlock(): number[] | null {
    const { state } = this;
    const { cells } = this.options;
    const { register, address, blockLength } = state;
    if (state.phase !== Phase.Sending || this.fetching.armed) return null;
    if (!register && address + blockLength > cells.size) return null;
    state.register = null;
    state.address += blockLength;
    if (register) return register;
    this.counts.blocksRead++;
    return Array.from({ length: blockLength }, (_, index) => cells.get(address + index));
  }

  /** The block has gone out. */
  blockSent(): void {
    if (this.state.phase === Phase.Sending && !this.state.multiple) this.state.phase = Phase.Transfer;
  }

  /** Null stands for a block that arrived damaged. Returns whether it is kept. */
  store(block: readonly number[] | null): boolean {
    const { state } = this;
    const { cells } = this.options;
    if (!state.multiple) state.phase = Phase.Transfer;
    if (state.address >= cells.size) state.errors |= STATUS.outOfRange;
    if (!block || state.address >= cells.size) return false;
    block.forEach((byte, index) => cells.set(state.address + index, byte));
    state.address += SECTOR_BYTES;
    state.blocksStored++;
    this.counts.blocksWritten++;
    this.programming.after(PROGRAM_TIME);
    return true;
  }

  /** Null for a command that it does not know. */
  private perform(command: number, argument: number): Response | null {
    const { state, options } = this;
    const only = (phase: Phase, action: () => Response): Response =>
      state.phase === phase ? action() : ILLEGAL;
    const selected = (action: () => unknown): Response => only(Phase.Transfer, () => (action(), R1));
    const native = (phase: Phase, next: Phase, response: Response): Response =>
      options.spi ? ILLEGAL : only(phase, () => ((state.phase = next), response));
    const ownAddress = state.phase >= Phase.Standby ? RELATIVE_ADDRESS : 0;
    const addressed = options.spi || argument >>> 16 === ownAddress;
    switch (command) {
      case 0:
        this.reset();
        return NONE;
      case 1:
        return options.spi ? this.initialize(argument) : ILLEGAL;
      case 2:
        return native(Phase.Ready, Phase.Identification, { format: 'R2', register: CID });
      case 3:
        return native(state.phase === Phase.Standby ? state.phase : Phase.Identification, Phase.Standby, {
          format: 'R6',
        });
      case 4:
        return native(Phase.Standby, Phase.Standby, NONE);
      case 6:
        return selected(() => {
          this.sendRegister(switchStatus(argument, state.highSpeed));
          if (argument >>> 31 && (argument & 0xf) <= 1) state.highSpeed = (argument & 1) === 1;
        });
      case 7:
        if (addressed || state.phase < Phase.Standby) return native(Phase.Standby, Phase.Transfer, R1);
        state.phase = Phase.Standby;
        return NONE;
      case 8:
        return only(Phase.Idle, () =>
          (argument & 0xf00) === 0x100 ? { format: 'R7', word: argument & 0xfff } : NONE,
        );
      case 9:
      case 10: {
        const register =
          command === 10 ? CID : csd(options.cells.size, options.highCapacity, state.highSpeed);
        if (options.spi) return selected(() => this.sendRegister(register));
        return addressed ? native(Phase.Standby, Phase.Standby, { format: 'R2', register }) : NONE;
      }
      case 12:
        if (state.phase !== Phase.Sending && state.phase !== Phase.Receiving) return ILLEGAL;
        state.phase = Phase.Transfer;
        return R1;
      case 13:
        return !addressed ? NONE : options.spi || state.phase >= Phase.Standby ? R1 : ILLEGAL;
      case 15:
        if (options.spi) return ILLEGAL;
        if (addressed) state.phase = Phase.Inactive;
        return NONE;
      case 16:
        return selected(() => {
          if (argument < 1 || argument > SECTOR_BYTES) state.errors |= STATUS.blockLengthError;
          else if (!options.highCapacity) state.blockLength = argument;
        });
      case 17:
      case 18:
        return selected(() => this.beginTransfer(Phase.Sending, argument, command === 18));
      case 24:
      case 25:
        return selected(() => this.beginTransfer(Phase.Receiving, argument, command === 25));
      case 32:
      case 33:
        return selected(
          () => (state.eraseRange = [...state.eraseRange.slice(0, command - 32), this.byteAddress(argument)]),
        );
      case 38:
        return selected(() => this.erase());
      case 55:
        state.application = addressed;
        return addressed ? R1 : NONE;
      case 58:
        return options.spi ? { format: 'R3', word: this.ocr } : ILLEGAL;
      case 59:
        return options.spi ? R1 : ILLEGAL;
      case ACMD + 6:
        return selected(() => (state.width = (argument & 3) === 2 ? 4 : 1));
      case ACMD + 13:
        return selected(() => this.sendRegister(sdStatus(state.width)));
      case ACMD + 22:
        return selected(() => this.sendRegister(wordBytes(state.blocksStored)));
      case ACMD + 23:
      case ACMD + 42:
        return selected(() => {});
      case ACMD + 41:
        return this.initialize(argument);
      case ACMD + 51:
        return selected(() => this.sendRegister(SCR));
      default:
        if (UNMODELLED.includes(command))
          this.context.notModelled(
            `CMD${command}`,
            'Do without write protection, locking and vendor commands',
          );
        return null;
    }
  }

  /** A card of high capacity never gets ready for a host that does not offer to use it. */
  private initialize(argument: number): Response {
    const { state } = this;
    const { spi, highCapacity } = this.options;
    if (state.phase !== Phase.Idle) return spi ? R1 : ILLEGAL;
    if ((spi || argument & OCR.voltages) && (!highCapacity || argument & OCR.highCapacity)) {
      if (!state.starting) this.start.after(START_TIME);
      state.starting = true;
      if (!this.start.armed) state.phase = spi ? Phase.Transfer : Phase.Ready;
    }
    return spi ? R1 : { format: 'R3', word: this.ocr };
  }

  private byteAddress(argument: number): number {
    return this.options.highCapacity ? argument * SECTOR_BYTES : argument;
  }

  private sendRegister(register: number[]): void {
    this.fetching.cancel();
    Object.assign(this.state, { phase: Phase.Sending, multiple: false, register });
  }

  private beginTransfer(phase: Phase, argument: number, multiple: boolean): void {
    const { state } = this;
    const address = this.byteAddress(argument);
    const writing = phase === Phase.Receiving;
    if (address >= this.options.cells.size) state.errors |= STATUS.outOfRange;
    else if (writing && state.blockLength !== SECTOR_BYTES) state.errors |= STATUS.blockLengthError;
    else if ((address % SECTOR_BYTES) + state.blockLength > SECTOR_BYTES) state.errors |= STATUS.addressError;
    else {
      Object.assign(state, { phase, address, multiple, register: null });
      if (writing) state.blocksStored = 0;
      else this.fetching.after(READ_TIME);
    }
  }

  private erase(): void {
    const { state } = this;
    const { cells } = this.options;
    const [first, last] = state.eraseRange.splice(0).map((address) => address - (address % SECTOR_BYTES));
    if (!(first <= last)) state.errors |= STATUS.eraseSequenceError;
    else if (last >= cells.size) state.errors |= STATUS.outOfRange;
    else {
      for (let at = first; at < last + SECTOR_BYTES;) {
        const whole = at % ERASE_UNIT === 0 && at + ERASE_UNIT <= last + SECTOR_BYTES;
        if (whole) cells.erase(at, ERASE_UNIT);
        else cells.set(at, 0);
        at += whole ? ERASE_UNIT : 1;
      }
      this.programming.after(PROGRAM_TIME);
    }
  }
}
