import { type Context, hexDigits, MILLISECOND, type Timer } from '../../kernel';
import { attachSpiTarget, type SpiHandler } from '../../protocols/spi-target';
import type { DeviceType } from '../device';
import { SPI_SUITS } from '../pin-functions';
import { Cells, type SerialMemoryView } from './cells';

const KIB = 1024;
const PAGE = 256;
const MODELS = ['W25Q80', 'W25Q16', 'W25Q32', 'W25Q64', 'W25Q128'];
const WINBOND = 0xef;
const MEMORY_TYPE = 0x40;
const UNIQUE_ID = [0x4b, 0x31, 0x30, 0x42, 0x4f, 0x41, 0x52, 0x44];

enum Command {
  PageProgram = 0x02,
  Read = 0x03,
  WriteDisable = 0x04,
  WriteEnable = 0x06,
  FastRead = 0x0b,
  ReadUniqueId = 0x4b,
  VolatileWriteEnable = 0x50,
  ChipEraseAlias = 0x60,
  EnableReset = 0x66,
  ReadManufacturer = 0x90,
  Reset = 0x99,
  ReadJedecId = 0x9f,
  ReleasePowerDown = 0xab,
  PowerDown = 0xb9,
  ChipErase = 0xc7,
  /** Drivers send it to leave quad mode; it does nothing here. */
  ModeReset = 0xff,
}

/** By status register. */
const READ_STATUS = [0x05, 0x35, 0x15];
const WRITE_STATUS = [0x01, 0x31, 0x11];
const WRITABLE_STATUS = [0xfc, 0x7b, 0x64];

/** Times are the typical ones of the JV series, in milliseconds. */
const ERASES: Record<number, { bytes: number; time: number } | undefined> = {
  0x20: { bytes: 4 * KIB, time: 45 },
  0x52: { bytes: 32 * KIB, time: 120 },
  0xd8: { bytes: 64 * KIB, time: 150 },
};
const PROGRAM_TIME = 0.4;
const STATUS_TIME = 10;
const CHIP_ERASE_TIME_PER_MIB = 2500;

const IGNORED = -1;

class W25q implements SpiHandler {
  readonly cells: Cells;
  private readonly work: Timer;
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly addressBits: number,
  ) {
    this.cells = new Cells(context, 2 ** addressBits);
    this.state = context.keep(() => ({
      command: IGNORED as number,
      previous: IGNORED as number,
      /** Bytes so far, the command included. */
      count: 0,
      /** The first three after the command. */
      argument: 0,
      page: new Uint8Array(PAGE),
      status: [0, 0, 0x60],
      writeEnabled: false,
      poweredDown: false,
      writes: 0,
    }));
    this.work = context.timer('work', () => (this.state.writeEnabled = false));
  }

  view(): SerialMemoryView {
    return { bytes: this.cells.size, busy: this.work.armed, writes: this.state.writes };
  }

  reply(): number | null {
    const { command, count, argument, status, writeEnabled } = this.state;
    const deviceId = this.addressBits - 1;
    switch (command) {
      case READ_STATUS[0]:
        return status[0] | (writeEnabled ? 2 : 0) | (this.work.armed ? 1 : 0);
      case READ_STATUS[1]:
      case READ_STATUS[2]:
        return status[READ_STATUS.indexOf(command)];
      case Command.Read:
      case Command.FastRead: {
        const offset = count - (command === Command.Read ? 4 : 5);
        return offset < 0 ? null : this.cells.get((argument + offset) % this.cells.size);
      }
      case Command.ReadJedecId:
        return [WINBOND, MEMORY_TYPE, this.addressBits][count - 1] ?? null;
      case Command.ReadManufacturer:
        return count < 4 ? null : [WINBOND, deviceId][(count + argument) % 2];
      case Command.ReleasePowerDown:
        return count < 4 ? null : deviceId;
      case Command.ReadUniqueId:
        return UNIQUE_ID[count - 5] ?? null;
      default:
        return null;
    }
  }

  receive(byte: number): void {
    const { state } = this;
    const index = state.count++;
    if (index === 0) this.begin(byte);
    else if (index < 4) state.argument |= byte << (8 * (3 - index));
    else if (state.command === Command.PageProgram) state.page[(state.argument + index - 4) % PAGE] = byte;
  }

  deselect(whole: boolean): void {
    const { state } = this;
    if (state.count === 0) return;
    if (whole) this.execute();
    Object.assign(state, { previous: state.command, command: IGNORED, count: 0, argument: 0 });
  }

  private begin(command: number): void {
    const { state } = this;
    const readsStatus = READ_STATUS.includes(command);
    const resets = command === Command.EnableReset || command === Command.Reset;
    if (!(command in Command || command in ERASES || readsStatus || WRITE_STATUS.includes(command)))
      this.context.notModelled(
        `the command 0x${hexDigits(command, 2)}`,
        'Use the commands that need only one data line',
      );
    const heard = state.poweredDown
      ? command === Command.ReleasePowerDown
      : !this.work.armed || readsStatus || resets;
    state.command = heard ? command : IGNORED;
    if (command === Command.PageProgram) state.page.fill(0xff);
  }

  private execute(): void {
    const { state, cells } = this;
    const { command, count } = state;
    const address = state.argument % cells.size;
    const erase = ERASES[command];
    if (command === Command.WriteEnable || command === Command.WriteDisable)
      state.writeEnabled = command === Command.WriteEnable;
    else if (command === Command.PowerDown || command === Command.ReleasePowerDown)
      state.poweredDown = command === Command.PowerDown;
    else if (command === Command.Reset && state.previous === Command.EnableReset) {
      this.work.cancel();
      state.writeEnabled = false;
    } else if (WRITE_STATUS.includes(command) && count > 1) this.writeStatus(WRITE_STATUS.indexOf(command));
    else if (command === Command.PageProgram && count > 4) this.program(address - (address % PAGE));
    else if (erase && count === 4) this.erase(address - (address % erase.bytes), erase.bytes, erase.time);
    else if ((command === Command.ChipErase || command === Command.ChipEraseAlias) && count === 1)
      this.erase(0, cells.size, (CHIP_ERASE_TIME_PER_MIB * cells.size) / KIB / KIB);
  }

  private writeStatus(register: number): void {
    const { status, argument, count, previous, writeEnabled } = this.state;
    const volatile = previous === Command.VolatileWriteEnable;
    if (!volatile && !writeEnabled) return;
    status[register] = (argument >> 16) & WRITABLE_STATUS[register];
    if (register === 0 && count > 2) status[1] = (argument >> 8) & WRITABLE_STATUS[1];
    if (status[2] & 0x04)
      this.context.notModelled('locking of single blocks (WPS)', 'Clear WPS, and protect with the BP bits');
    if (!volatile) this.work.after(STATUS_TIME * MILLISECOND);
  }

  private program(start: number): void {
    if (!this.startWork(start, PAGE, PROGRAM_TIME)) return;
    const { cells } = this;
    this.state.page.forEach((byte, offset) => cells.set(start + offset, cells.get(start + offset) & byte));
  }

  private erase(start: number, length: number, milliseconds: number): void {
    if (this.startWork(start, length, milliseconds)) this.cells.erase(start, length);
  }

  private startWork(start: number, length: number, milliseconds: number): boolean {
    if (!this.state.writeEnabled || this.protects(start, start + length)) return false;
    this.state.writes++;
    this.work.after(milliseconds * MILLISECOND);
    return true;
  }

  /** By BP2..0, TB and SEC in the first status register, and CMP in the second. */
  private protects(start: number, end: number): boolean {
    const { size } = this.cells;
    const [first, second] = this.state.status;
    const level = (first >> 2) & 7;
    const blocks = Math.min((Math.max(64 * KIB, size / 64) << level) / 2, size);
    const sectors = blocks === size ? size : Math.min((2 * KIB) << level, 32 * KIB);
    const bytes = level === 0 ? 0 : first & 0x40 ? sectors : blocks;
    const [low, high] = first & 0x20 ? [0, bytes] : [size - bytes, size];
    return second & 0x40 ? start < low || end > high : start < high && end > low;
  }
}

export const W25Q: DeviceType<SerialMemoryView> = {
  title: 'W25Q flash',
  pins: ['sck', 'mosi', 'miso', 'cs'],
  suits: SPI_SUITS,
  settings: { model: { kind: 'choice', initial: 'W25Q32', choices: MODELS } },
  controls: {},
  create(context, { sck, mosi, miso, cs }, { model }) {
    const flash = new W25q(context, 20 + MODELS.indexOf(model as string));
    attachSpiTarget(context, { sck, mosi, miso, cs }, flash);
    return { view: () => flash.view(), contents: flash.cells };
  },
};
