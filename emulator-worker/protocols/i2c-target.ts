import { type Context, type Net, Strength } from '../kernel';

export interface I2cNets {
  readonly scl: Net;
  readonly sda: Net;
}

export interface I2cHandler {
  /** Hears the 7-bit address after each start. Returns whether to acknowledge it. */
  select(address: number, reading: boolean): boolean;
  /** `index` counts bytes from the address. Every byte is acknowledged. */
  write(byte: number, index: number): void;
  read(index: number): number;
  /** A stop has ended a transfer to this device. */
  stop?(): void;
}

type Phase = 'idle' | 'address' | 'write' | 'read';

/** Makes a device an I2C target, with the pull-ups of a breakout board. It never stretches the clock. */
export function attachI2cTarget(context: Context, { scl, sda }: I2cNets, handler: I2cHandler): void {
  const state = context.keep(() => ({
    phase: 'idle' as Phase,
    selected: false,
    clocks: 0,
    shift: 0,
    index: 0,
  }));
  for (const net of [scl, sda]) context.driver(net, Strength.Resistor).drive(1);
  const output = context.driver(sda, Strength.Output);
  const put = (bit: number): void => output.drive(bit ? null : 0);

  const rise = (): void => {
    if (++state.clocks <= 8) state.shift = ((state.shift << 1) | sda.level) & 0xff;
    else if (state.phase === 'read' && sda.level) enter('idle');
  };
  const endByte = (): void => {
    if (state.phase === 'read') return put(1);
    if (state.phase === 'write') handler.write(state.shift, state.index++);
    else state.selected = handler.select(state.shift >> 1, (state.shift & 1) === 1);
    if (state.selected) put(0);
    else enter('idle');
  };
  const fall = (): void => {
    if (state.clocks === 8) return endByte();
    if (state.clocks === 9) {
      state.clocks = 0;
      if (state.phase === 'address') state.phase = state.shift & 1 ? 'read' : 'write';
      if (state.phase === 'read') state.shift = handler.read(state.index++);
    }
    put(state.phase === 'read' ? state.shift & 0x80 : 1);
  };
  const clock = context.watcher(scl, (level) => (level ? rise() : fall()));

  function enter(phase: Phase): void {
    state.phase = phase;
    state.clocks = state.index = 0;
    clock.enable(phase !== 'idle');
  }

  context
    .watcher(sda, (level) => {
      if (scl.level === 0) return;
      if (level && state.selected) handler.stop?.();
      state.selected = false;
      enter(level ? 'idle' : 'address');
    })
    .enable();
}
