// Chapters 6 and 30: the EzPort's pins, and how a reset leads into its mode.
import { Strength } from '../kernel';
import { EzPort } from '../modules/ezport';
import type { ProgrammerPort } from '../modules/ftfl/programmer-port';
import { attachSpiTarget } from '../protocols/spi-target';
import type { Fabric } from './fabric';
import type { ResetSequencer } from './reset-sequencer';

/** FOPT[EZPORT_DIS] disables the port when it is zero. */
const FOPT_EZPORT = 2;

export interface EzPortMode {
  /** The EzPort has the debug pins. */
  readonly enabled: boolean;
  /** Makes the present reset end as if EZP_CS were low. */
  force(): void;
}

export function wireEzPort(fabric: Fabric, resets: ResetSequencer, flash: ProgrammerPort): EzPortMode {
  const [clock, input, output, selectPin] = ['PTA0', 'PTA1', 'PTA2', 'PTA4'].map((name) =>
    fabric.pins.net(name),
  );
  const ezPort = new EzPort(fabric.context('EzPort'), { flash, resetChip: () => resets.request('ezport') });
  const context = fabric.context('EzPort pins', 'never');
  const state = context.keep(() => ({ forced: false }), 'power-on');

  // The select reaches the port only in its mode, and only from the first edge after the reset.
  const select = fabric.wire('EZP_CS');
  const gate = context.driver(select, Strength.Output);
  const watcher = context.watcher(selectPin, (level) => gate.drive(level));
  attachSpiTarget(context, { sck: clock, mosi: input, miso: output, cs: select }, ezPort);

  context.onReset(() => {
    watcher.enable(false);
    gate.drive(null);
  });
  const allowed = (): boolean => (flash.options & FOPT_EZPORT) !== 0;
  // After VLLS the pin may still be isolated with no pull on it.
  const pinLow = (): boolean => selectPin.level === 0 && !selectPin.floating;
  // Before the NMI hears of it.
  resets.followBootPin(fabric.pins.signal('NMI_b'), () => ezPort.enabled !== (pinLow() && allowed()));
  resets.ending.on(() => {
    const { forced } = state;
    state.forced = false;
    if (!(forced || pinLow()) || !allowed()) return;
    ezPort.enable();
    watcher.enable();
    if (forced) return;
    context.report(
      'nmi-pin',
      'PTA4 was low as the reset ended, so the chip is in EzPort mode and runs no firmware. ' +
        'To start the firmware, keep PTA4 high during a reset, or clear FOPT[EZPORT_DIS].',
    );
  });
  resets.holdCoreWhile(() => ezPort.enabled);
  return {
    get enabled() {
      return ezPort.enabled;
    },
    force: () => void (state.forced = true),
  };
}
