import { type Context, HERE } from '../../kernel';
import { type ControlRegisters, DEMCR_MON_EN } from './control-registers';
import type { PrivateBus } from './private-bus';
import { SEMIHOSTING_BREAKPOINT } from './semihosting';

const DHCSR = 0xedf0;
const DHCSR_C_DEBUGEN = 1;

/** Whether firmware finds a debugger, and what becomes of a BKPT that semihosting does not answer. */
export class AttachedDebugger {
  /** `noticed` is set once the firmware has read in DHCSR that a debugger is attached. */
  private readonly state: { noticed: boolean };

  constructor(
    private readonly context: Context,
    private readonly control: ControlRegisters,
    { registers }: PrivateBus,
    private readonly present: boolean,
  ) {
    this.state = context.keep(() => ({ noticed: false }));
    registers.set(DHCSR, {
      read: () => (present ? DHCSR_C_DEBUGEN : 0),
      afterRead: () => {
        this.state.noticed = present;
        return Infinity;
      },
    });
  }

  answers(breakpoint: number): boolean {
    return this.present && breakpoint === SEMIHOSTING_BREAKPOINT;
  }

  /** False if the BKPT must fault. Firmware that first asks whether a debugger is there has guarded against that. */
  passesOver(breakpoint: number): boolean {
    const { context } = this;
    if (this.state.noticed && !(this.control.DEMCR & DEMCR_MON_EN)) {
      context.notModelled(
        `halting at the breakpoint instruction${HERE}`,
        'The firmware saw a debugger in DHCSR, so it goes on as if that had resumed it. Run it stand-alone to have none',
      );
      return true;
    }
    if (breakpoint === SEMIHOSTING_BREAKPOINT)
      context.report(
        'needs-debugger',
        `The semihosting call${HERE} needs a debugger to answer it, and none is attached, so it faults. ` +
          'Print through a UART and link without rdimon.specs, or call only while DHCSR[C_DEBUGEN] is set.',
      );
    return false;
  }
}
