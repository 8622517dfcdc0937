// Chapter 28, FTFL: the flash configuration field, security and the backdoor key.
import { type Context, hex } from '../../kernel';
import { Busy, CONFIG_FIELD, type FtflRegisters, isErased, sameBytes } from './flash-array';
import { certain, type CommandObject, type Plan, Refusal } from './operation';
import { TIMES } from './timing';

/** Unsecured, with mass erase allowed: how a chip is shipped. */
export const SHIPPING_FSEC = 0xfe;

/** The one value of SEC that unsecures, of KEYEN that enables, and of MEEN that disables. */
const SPECIAL = 0b10;
const KEY_SIZE = 8;

export class Security {
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly registers: FtflRegisters,
    private readonly programFlash: Uint8Array,
  ) {
    this.state = context.keep(() => ({ keyFailed: false }));
  }

  get secured(): boolean {
    return this.registers.FSEC.SEC !== SPECIAL;
  }

  get massEraseEnabled(): boolean {
    return this.registers.FSEC.MEEN !== SPECIAL;
  }

  get backdoorEnabled(): boolean {
    return this.registers.FSEC.KEYEN === SPECIAL;
  }

  get massEraseAllowed(): boolean {
    return !this.secured || this.massEraseEnabled;
  }

  /** The reset sequence. */
  loadConfiguration(): void {
    const { FPROTn, FSEC, FOPT, FEPROT, FDPROT } = this.registers;
    [...FPROTn.toReversed(), FSEC, FOPT, FEPROT, FDPROT].forEach(
      (register, index) => (register.value = this.programFlash[CONFIG_FIELD.fprot + index]),
    );
    if (this.secured) this.context.report('flash-secured', this.explanation());
  }

  /** Until the next reset. */
  release(): void {
    this.registers.FSEC.SEC = SPECIAL;
  }

  /** One wrong key shuts the backdoor until the next reset. */
  planKeyCheck(command: CommandObject): Plan {
    const key = Uint8Array.of(...command.longword(4), ...command.longword(8));
    const trivial = isErased(key) || key.every((byte) => byte === 0);
    if (!this.backdoorEnabled) return new Refusal('FSEC[KEYEN] does not enable the backdoor');
    if (this.state.keyFailed) return new Refusal('a wrong key has shut the backdoor until the next reset');
    if (trivial) return new Refusal('a key of all zeros or all ones is never valid');
    const stored = this.programFlash.subarray(CONFIG_FIELD.start, CONFIG_FIELD.start + KEY_SIZE);
    this.state.keyFailed = !sameBytes(key, stored);
    return this.state.keyFailed
      ? new Refusal('the key differs from the one at 0x400')
      : certain(TIMES.verifyKey, Busy.lowBlock, () => this.release());
  }

  private explanation(): string {
    const { FSEC } = this.registers;
    const cause = isErased(this.programFlash.subarray(CONFIG_FIELD.start, CONFIG_FIELD.end))
      ? 'The flash configuration field at 0x400 is erased'
      : `FSEC in the flash configuration field is ${hex(FSEC.value, 2)}`;
    const cure = 'Put 0xFE at address 0x40C to leave it unsecured.';
    if (this.massEraseAllowed) {
      return `${cause}, which secures a real chip: a debugger must mass-erase it to get in. ${cure}`;
    }
    const wayBack =
      FSEC.KEYEN === SPECIAL
        ? 'only its own firmware, with the backdoor key, could open it again'
        : 'NO DEBUGGER COULD EVER OPEN IT AGAIN';
    return `DO NOT PROGRAM THIS BY ACCIDENT. ${cause}, which secures a real chip and disables mass erase: ${wayBack}. ${cure}`;
  }
}
