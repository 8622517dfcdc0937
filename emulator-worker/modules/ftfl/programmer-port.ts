// Chapter 28, FTFL: what the EzPort and the MDM-AP see of it. No clock gate or access protection is in their way.
import type { FlashSystem } from './commands';
import type { FtflRegisters } from './flash-array';
import type { EepromWrite } from './flex-ram';

export const FCCOB_SIZE = 12;

interface Controller {
  launchCommand(): void;
  writeFlexRam(write: EepromWrite): boolean;
  requestMassErase(): boolean;
}

export class ProgrammerPort {
  constructor(
    private readonly registers: FtflRegisters,
    private readonly system: FlashSystem,
    private readonly controller: Controller,
  ) {}

  get security(): Pick<FlashSystem['security'], 'secured' | 'massEraseEnabled' | 'backdoorEnabled'> {
    return this.system.security;
  }

  /** FOPT, as the last reset loaded it. */
  get options(): number {
    return this.registers.FOPT.value;
  }

  get busy(): boolean {
    return this.registers.FSTAT.CCIF === 0;
  }

  get massErasing(): boolean {
    return this.registers.FCNFG.ERSAREQ === 1;
  }

  /** The last operation was refused, or did not verify. */
  get failed(): boolean {
    const { ACCERR, FPVIOL, MGSTAT0 } = this.registers.FSTAT;
    return (ACCERR | FPVIOL | MGSTAT0) !== 0;
  }

  get flexRam(): { readonly bytes: Uint8Array; readonly size: number; readonly isEeprom: boolean } {
    return this.system.flexRam;
  }

  /** By the address that commands use. Undefined where there is no flash. */
  flashByte(address: number): number | undefined {
    const block = this.system.array.blockAt(address);
    return block?.bytes[address - block.address];
  }

  commandByte(index: number): number | undefined {
    return this.registers.FCCOBn[index]?.value;
  }

  runCommand(bytes: readonly number[]): void {
    this.clearErrors();
    bytes.forEach((byte, index) => (this.registers.FCCOBn[index].value = byte));
    this.controller.launchCommand();
  }

  /** False past the end of the FlexRAM. */
  writeFlexRam(offset: number, value: number): boolean {
    this.clearErrors();
    return this.controller.writeFlexRam({ offset, size: 4, value });
  }

  /** False if FSEC forbids it. */
  massErase(): boolean {
    this.clearErrors();
    return this.controller.requestMassErase();
  }

  private clearErrors(): void {
    const { FSTAT } = this.registers;
    FSTAT.ACCERR = FSTAT.FPVIOL = FSTAT.MGSTAT0 = 0;
  }
}
