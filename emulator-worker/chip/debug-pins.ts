// debug-pins-taken.
import { type Context, HERE, MILLISECOND } from '../kernel';
import type { Pad } from '../modules/port/pad';

const SWD_PINS = { PTA0: 'SWD_CLK', PTA3: 'SWD_DIO' };
const MUX_DEBUG = 7;
/** Firmware may clear a MUX field and set it again. */
const PATIENCE = MILLISECOND;

export function watchDebugPins(context: Context, pads: ReadonlyMap<string, Pad>): void {
  const pins = Object.entries(SWD_PINS).map(([name, signal]) => ({
    name,
    signal,
    pad: pads.get(name) as Pad,
  }));
  const state = context.keep(() => ({ pc: 0 }));
  const timer = context.timer('taken', () => {
    const taken = pins.filter(({ pad }) => pad.mux !== MUX_DEBUG);
    if (taken.length === 0) return;
    const names = taken.map(({ name, signal }) => `${name} (${signal})`).join(' and ');
    const fields = taken.map(({ pad }) => `PORTA_PCR${pad.index}[MUX]`).join(' and ');
    context.report(
      'debug-pins-taken',
      `The firmware took ${names} from the debug port${HERE}. On a real board a probe loses the chip here, ` +
        `and can connect again only while it holds RESET low. Leave ${fields} at ${MUX_DEBUG}, and use other pins.`,
      state.pc,
    );
  });
  for (const { pad } of pins) {
    pad.pcr.onWrite(({ previous }) => {
      if (timer.armed || pad.mux === MUX_DEBUG || pad.pcr.fieldOf(previous, 'MUX') !== MUX_DEBUG) return;
      state.pc = context.programCounter;
      timer.after(PATIENCE);
    });
  }
}
