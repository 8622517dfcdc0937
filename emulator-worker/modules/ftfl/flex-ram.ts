// Chapter 28, FTFL: the FlexRAM as RAM or as EEPROM, and the partition of the FlexNVM that backs it.
import { type Context, writeBytes } from '../../kernel';
import {
  backupSizeOf,
  Busy,
  DEPART_OFFSET,
  EEESIZE_OFFSET,
  eepromSizeOf,
  ERASED,
  type FlashArray,
  type FtflRegisters,
  isErased,
} from './flash-array';
import { certain, type CommandObject, type Plan, Refusal } from './operation';
import { TIMES } from './timing';

export interface EepromWrite {
  readonly offset: number;
  readonly size: number;
  readonly value: number;
}

const FLEX_MEMORY = Busy.flexNvm | Busy.flexRam;
const NO_FLEX_MEMORY = new Refusal('this part has no FlexNVM. Choose an MK10DX part');
const TO_RAM = 0xff;
const TO_EEPROM = 0x00;

export class FlexRam {
  readonly bytes: Uint8Array;
  private readonly state;

  constructor(
    context: Context,
    private readonly registers: FtflRegisters,
    private readonly array: FlashArray,
  ) {
    this.bytes = array.memories.flexRam;
    this.state = context.keep(() => ({ isEeprom: false }));
  }

  get isEeprom(): boolean {
    return this.state.isEeprom;
  }

  /** Bytes that the bus can reach. */
  get size(): number {
    return this.isEeprom ? this.array.eepromSize : this.bytes.length;
  }

  /** The reset sequence: a partition with EEPROM brings its data back. */
  load(): void {
    this.state.isEeprom = this.array.eepromSize > 0;
    if (this.isEeprom) this.bytes.set(this.array.hidden.eeprom);
  }

  becomeRam(): void {
    this.state.isEeprom = false;
    this.bytes.fill(ERASED);
  }

  planPartition(command: CommandObject): Plan {
    const { hasFlexMemory, hidden, memories } = this.array;
    const [dataSet, partition] = [command.byte(4), command.byte(5)];
    const eepromSize = dataSet < 0x40 ? eepromSizeOf(dataSet & 15) : null;
    const backupSize = backupSizeOf(partition, memories.flexNvm.length);
    if (!hasFlexMemory) return NO_FLEX_MEMORY;
    if (!isErased(hidden.secondIfr))
      return new Refusal('the FlexNVM is partitioned already. Look at SIM_FCFG1[DEPART] first');
    if (eepromSize === null) return new Refusal('FCCOB4 holds no valid EEPROM size code');
    if (backupSize === null) return new Refusal('FCCOB5 holds no partition code of this part');
    if (eepromSize > 0 !== backupSize > 0)
      return new Refusal('the EEPROM and its backup must both have a size, or neither');
    return certain(TIMES.partition(memories.flexNvm.length), FLEX_MEMORY, () => {
      this.array.eraseFlexNvm();
      hidden.secondIfr[EEESIZE_OFFSET] = 0xc0 | dataSet;
      hidden.secondIfr[DEPART_OFFSET] = 0xf0 | partition;
      this.load();
    });
  }

  planFunction(command: CommandObject): Plan {
    const { hasFlexMemory, eepromSize, backupSize } = this.array;
    const code = command.byte(1);
    if (!hasFlexMemory) return NO_FLEX_MEMORY;
    if (code === TO_RAM) return certain(TIMES.flexRamToRam, Busy.flexRam, () => this.becomeRam());
    if (code !== TO_EEPROM) return new Refusal('its control code must be 0x00 or 0xFF');
    if (eepromSize === 0) return new Refusal('there is no EEPROM yet. Run Program Partition first');
    return certain(TIMES.flexRamToEeprom(backupSize), FLEX_MEMORY, () => this.load());
  }

  planWrite({ offset, size, value }: EepromWrite): Plan {
    const { eepromSize, backupSize, hidden } = this.array;
    const region = Math.floor((8 * offset) / eepromSize);
    if (((this.registers.FEPROT.value >> region) & 1) === 0)
      return new Refusal('FTFL_FEPROT protects that region', 'FPVIOL');
    const [erasedTime, time] =
      size === 4
        ? [TIMES.erasedEepromLongwordWrite, TIMES.eepromLongwordWrite]
        : [TIMES.erasedEepromWrite, TIMES.eepromWrite];
    const erased = isErased(hidden.eeprom.subarray(offset, offset + size));
    return certain(erased ? erasedTime : time(backupSize), FLEX_MEMORY, () => {
      writeBytes(hidden.eeprom, offset, size, value);
      writeBytes(this.bytes, offset, size, value);
    });
  }
}
