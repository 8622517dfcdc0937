import { type Context, type Level, type Net, Strength } from '../kernel';

export interface SpiNets {
  readonly sck: Net;
  readonly mosi: Net;
  readonly miso?: Net;
  /** Active low. Without it the device is always selected. */
  readonly cs?: Net;
}

export interface SpiHandler {
  select?(): void;
  /** The byte to send next, or null to leave MISO floating. It may be asked for and never sent: advance in `receive`. */
  reply?(): number | null;
  /** A whole byte has gone each way. */
  receive(byte: number): void;
  /** `whole` is false if the select ended in the middle of a byte. */
  deselect?(whole: boolean): void;
}

/**
 * Makes a device a target in SPI modes 0 and 3, highest bit first. A floating select counts as high, as if pulled up.
 * The handler may be called at once, so make the device's state first.
 */
export function attachSpiTarget(
  context: Context,
  { sck, mosi, miso, cs }: SpiNets,
  handler: SpiHandler,
): { dropBits(): void } {
  const state = context.keep(() => ({ selected: false, bits: 0, received: 0, reply: null as number | null }));
  const output = miso && context.driver(miso, Strength.Output);

  const shiftOut = (): void => {
    if (!output) return;
    if (state.bits === 0) state.reply = handler.reply?.() ?? null;
    output.drive(state.reply === null ? null : (((state.reply >> (7 - state.bits)) & 1) as Level));
  };
  const shiftIn = (): void => {
    state.received = ((state.received << 1) | mosi.level) & 0xff;
    state.bits = (state.bits + 1) % 8;
    if (state.bits === 0) handler.receive(state.received);
  };
  const clock = context.watcher(sck, (level) => (level ? shiftIn() : shiftOut()), output ? null : 1);

  const followSelect = (): void => {
    const selected = !cs || (cs.level === 0 && !cs.floating);
    if (selected === state.selected) return;
    const whole = state.bits === 0;
    state.selected = selected;
    state.bits = 0;
    clock.enable(selected);
    if (selected) {
      handler.select?.();
      shiftOut();
    } else {
      output?.drive(null);
      handler.deselect?.(whole);
    }
  };
  if (cs) {
    context.watcher(cs, followSelect).enable();
    context.own(cs.changed.on(followSelect));
  }
  followSelect();
  return { dropBits: () => void (state.bits = 0) };
}
