// Chapter 30, EzPort: its commands and status register, a byte at a time.
import { type Context, hex, readBytes } from '../kernel';
import { ERASE_SECTOR } from './ftfl/commands';
import { PHRASE_SIZE, SECTOR_SIZE } from './ftfl/flash-array';
import { FCCOB_SIZE, type ProgrammerPort } from './ftfl/programmer-port';

enum Command {
  SP = 0x02,
  READ = 0x03,
  WRDI = 0x04,
  RDSR = 0x05,
  WREN = 0x06,
  FAST_READ = 0x0b,
  RESET = 0xb9,
  WRFCCOB = 0xba,
  FAST_RDFCCOB = 0xbb,
  WRFLEXRAM = 0xbc,
  RDFLEXRAM = 0xbd,
  FAST_RDFLEXRAM = 0xbe,
  BE = 0xc7,
  SE = 0xd8,
}

const [WIP, WEN, BEDIS, FLEXRAM, WEF, FS] = [0x01, 0x02, 0x04, 0x08, 0x40, 0x80];

interface Rule {
  /** Status flags that refuse it. */
  readonly refusedBy: number;
  /** It needs WEN. */
  readonly writes?: true;
  /** Bytes before its data: the code, the address, a dummy. */
  readonly header: number;
}

const RULES: Partial<Record<number, Rule>> = {
  [Command.WREN]: { refusedBy: WIP, header: 1 },
  [Command.WRDI]: { refusedBy: WIP, header: 1 },
  [Command.RDSR]: { refusedBy: 0, header: 1 },
  [Command.READ]: { refusedBy: WIP | WEF | FS, header: 4 },
  [Command.FAST_READ]: { refusedBy: WIP | WEF | FS, header: 5 },
  [Command.SP]: { refusedBy: WIP | WEF | FS | FLEXRAM, writes: true, header: 4 },
  [Command.SE]: { refusedBy: WIP | WEF | FS, writes: true, header: 4 },
  [Command.BE]: { refusedBy: WIP | WEF, writes: true, header: 1 },
  [Command.RESET]: { refusedBy: WIP, header: 1 },
  [Command.WRFCCOB]: { refusedBy: WIP | WEF, writes: true, header: 1 },
  [Command.FAST_RDFCCOB]: { refusedBy: WIP | WEF | FS, header: 2 },
  [Command.WRFLEXRAM]: { refusedBy: WIP | WEF | FS, writes: true, header: 4 },
  [Command.RDFLEXRAM]: { refusedBy: WIP | WEF | FS, header: 4 },
  [Command.FAST_RDFLEXRAM]: { refusedBy: WIP | WEF | FS, header: 5 },
};

// Commands of the FTFL.
const PROGRAM_SECTION = 0x0b;
const READ_ONES_ALL = 0x40;
const ERASE_ALL = 0x44;
const FLEX_RAM_AS_RAM = [0x81, 0xff];

export interface EzPortWiring {
  readonly flash: ProgrammerPort;
  resetChip(): void;
}

export class EzPort {
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly wiring: EzPortWiring,
  ) {
    this.state = context.keep(() => ({
      enabled: false,
      writeEnabled: false,
      /** A write was launched, and its outcome has not been taken in. */
      writing: false,
      error: false,
      /** The command of this transfer, if it was accepted. */
      command: null as Command | null,
      count: 0,
      address: 0,
      data: [] as number[],
      shownStatus: 0,
    }));
  }

  get enabled(): boolean {
    return this.state.enabled;
  }

  /** Until the next reset. Programming needs the FlexRAM as its buffer. */
  enable(): void {
    this.state.enabled = true;
    if (this.wiring.flash.flexRam.isEeprom) this.wiring.flash.runCommand(FLEX_RAM_AS_RAM);
  }

  select(): void {
    Object.assign(this.state, { command: null, count: 0, address: 0, data: [] });
  }

  reply(): number | null {
    const { state } = this;
    const { flash } = this.wiring;
    const index = state.count - this.header;
    if (index < 0) return null;
    const address = (state.address & ~3) + index;
    switch (state.command) {
      case Command.RDSR:
        return (state.shownStatus = this.status());
      case Command.READ:
      case Command.FAST_READ:
        return flash.flashByte(address) ?? 0xff;
      case Command.RDFLEXRAM:
      case Command.FAST_RDFLEXRAM:
        return address < flash.flexRam.size ? flash.flexRam.bytes[address] : 0xff;
      case Command.FAST_RDFCCOB:
        return flash.commandByte(index) ?? 0xff;
      default:
        return null;
    }
  }

  receive(byte: number): void {
    const { state } = this;
    const index = state.count++;
    if (index === 0) state.command = this.accepts(byte) ? byte : null;
    else if (index < Math.min(this.header, 4)) state.address = (state.address << 8) | byte;
    else if (state.command === Command.RDSR && state.shownStatus & WEF) state.error = false;
    else if (this.rule?.writes && state.data.length <= SECTOR_SIZE) state.data.push(byte);
  }

  /** A command takes effect as the select rises, if that comes between bytes. */
  deselect(whole: boolean): void {
    const { state } = this;
    if (!whole || state.count < this.header) return;
    if (this.rule?.writes) {
      state.writing = this.write();
      if (!state.writing) Object.assign(state, { error: true, writeEnabled: false });
    } else if (state.command === Command.WREN) state.writeEnabled = true;
    else if (state.command === Command.WRDI) state.writeEnabled = false;
    else if (state.command === Command.RESET) this.wiring.resetChip();
  }

  private get rule(): Rule | undefined {
    return this.state.command === null ? undefined : RULES[this.state.command];
  }

  private get header(): number {
    return this.rule?.header ?? Infinity;
  }

  private status(): number {
    const { state } = this;
    const { busy, failed, security, flexRam } = this.wiring.flash;
    if (state.writing && !busy) Object.assign(state, { writing: false, writeEnabled: false, error: failed });
    return (
      (busy ? WIP : 0) |
      (state.writeEnabled ? WEN : 0) |
      (security.secured && !security.massEraseEnabled ? BEDIS : 0) |
      (flexRam.isEeprom ? FLEXRAM : 0) |
      (state.error ? WEF : 0) |
      (security.secured ? FS : 0)
    );
  }

  private accepts(code: number): boolean {
    const rule = RULES[code];
    if (!rule)
      this.context.notModelled(
        `the command ${hex(code, 2)}`,
        "Send one of the commands of the manual's chapter 30",
      );
    const status = this.status();
    return rule !== undefined && (status & rule.refusedBy) === 0 && (!rule.writes || (status & WEN) !== 0);
  }

  /** False if the write is refused before the flash controller sees it. */
  private write(): boolean {
    const { flash } = this.wiring;
    const { command, address, data } = this.state;
    const addressBytes = [address >> 16, (address >> 8) & 0xff, address & 0xff];
    if (command === Command.BE) return flash.massErase();
    if (command === Command.WRFLEXRAM) {
      return (
        data.length === 4 &&
        address % 4 === 0 &&
        flash.writeFlexRam(address, readBytes(Uint8Array.from(data), 0, 4))
      );
    }
    if (command === Command.SE) flash.runCommand([ERASE_SECTOR, ...addressBytes]);
    else if (command === Command.SP) {
      const phrases = data.length / PHRASE_SIZE;
      if (!Number.isInteger(phrases) || data.length > Math.min(SECTOR_SIZE, flash.flexRam.size / 2))
        return false;
      flash.flexRam.bytes.set(data);
      flash.runCommand([PROGRAM_SECTION, ...addressBytes, phrases >> 8, phrases & 0xff]);
    } else if (data.length === FCCOB_SIZE && this.securityAllows(data[0])) flash.runCommand(data);
    else return false;
    return true;
  }

  /** The rules of NVM special mode. */
  private securityAllows(flashCommand: number): boolean {
    const { secured, massEraseEnabled } = this.wiring.flash.security;
    return !secured || flashCommand === READ_ONES_ALL || (flashCommand === ERASE_ALL && massEraseEnabled);
  }
}
