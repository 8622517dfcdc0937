import type { Chip } from '../chip/chip';
import type { Level } from '../kernel';
import { Irqc, MUX_ANALOG } from '../modules/port/pad';
import type { PackagePin } from '../parts';

export interface PinState {
  number: number;
  name: string;
  kind: PackagePin['kind'];
  level: Level;
  volts: number;
  floating: boolean;
  /** `none` for a supply, and for a port pin that is disabled. */
  direction: 'input' | 'output' | 'analog' | 'none';
  /** The manual's name, such as `FTM0_CH0`; the pin's own name for GPIO; `disabled` if it has none. */
  function: string;
  /** PCR[MUX], or null for a pin that has none. */
  mux: number | null;
  /** The chip's own pull. */
  pull: 'up' | 'down' | null;
  /** PCR[IRQC] asks for an interrupt or a DMA request. */
  interrupt: boolean;
  /** The firmware has muxed it to a digital function, or has sampled it. */
  used: boolean;
}

/** After reset, PTA0 to PTA4 are the debug port and the NMI. */
const RESET_FUNCTION = /^(JTAG_|NMI_)/;

function pinState(chip: Chip, { number, name, kind, functions }: PackagePin, sampled: boolean): PinState {
  const { level, volts, floating } = chip.fabric.pins.net(name);
  const state: PinState = {
    ...{ number, name, kind, level, volts, floating },
    direction: kind === 'analog' ? 'analog' : kind === 'reset' ? 'input' : 'none',
    function: name,
    mux: null,
    pull: kind === 'reset' ? 'up' : null,
    interrupt: false,
    used: sampled,
  };
  const pad = chip.pads.get(name);
  if (!pad) return state;
  const { MUX, PE, PS, IRQC } = pad.pcr;
  state.mux = MUX;
  state.function = functions[MUX]?.[0] ?? 'disabled';
  if (MUX === MUX_ANALOG) {
    state.direction = state.function === 'disabled' ? 'none' : 'analog';
    return state;
  }
  state.direction = pad.driving ? 'output' : 'input';
  if (PE) state.pull = PS ? 'up' : 'down';
  state.interrupt = IRQC !== Irqc.Disabled;
  state.used ||= !RESET_FUNCTION.test(state.function);
  return state;
}

/** From pin 1. Has no effect on the run. */
export function pinStates(chip: Chip): PinState[] {
  const sampled = chip.analog.lastConversions();
  return chip.fabric.part.pins.map((pin) => pinState(chip, pin, sampled.has(pin.name)));
}
