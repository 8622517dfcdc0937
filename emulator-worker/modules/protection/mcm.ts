// Chapter 16, the miscellaneous control module.
import { type Context, Emitter, hex } from '../../kernel';
import { MCM_LAYOUT } from '../layouts/mcm.generated';
import { type AccessView, describeAccess, SRAM_END, SRAM_START, SRAM_U_START } from './access';

export class Mcm {
  /** Write protection may have changed. */
  readonly changed = new Emitter();
  private readonly registers;

  constructor(
    private readonly context: Context,
    private readonly access: AccessView,
  ) {
    const { SRAMAP, ISR, ETBCC, ETBRL, ETBCNT } = (this.registers = context.bank(MCM_LAYOUT).registers);
    SRAMAP.onWrite(() => {
      if (SRAMAP.SRAMUAP || SRAMAP.SRAMLAP)
        context.notModelled(
          'arbitration for the SRAM',
          'Masters never wait for each other here, so leave SRAMAP[SRAMUAP] and SRAMAP[SRAMLAP] at 0',
        );
      this.changed.emit();
    });
    ISR.readOnly();
    ETBCC.onWrite(() => {
      if (ETBCC.CNTEN) context.notModelled('the trace buffer', 'Clear ETBCC[CNTEN]');
      if (ETBCC.RLRQ) ETBCNT.value = ETBRL.value;
      ETBCC.RLRQ = 0;
    });
  }

  get protectsSram(): boolean {
    const { SRAMAP } = this.registers;
    return SRAMAP.SRAMLWP === 1 || SRAMAP.SRAMUWP === 1;
  }

  permitsWrite(address: number): boolean {
    const field = address < SRAM_U_START ? 'SRAMLWP' : 'SRAMUWP';
    if (address < SRAM_START || address >= SRAM_END || !this.registers.SRAMAP[field]) return true;
    this.context.report(
      'fault',
      `The MCM denied ${describeAccess(this.access, true)} at ${hex(address)}: MCM_SRAMAP[${field}] is set.`,
    );
    return false;
  }
}
