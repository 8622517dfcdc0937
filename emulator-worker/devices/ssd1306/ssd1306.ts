import type { Context, Net } from '../../kernel';
import { attachI2cTarget } from '../../protocols/i2c-target';
import { attachSpiTarget } from '../../protocols/spi-target';
import { addressSetting, type Device, type DeviceType, type Values } from '../device';
import { I2C_SUITS, SPI_SUITS } from '../pin-functions';
import { Controller } from './controller';
import { COLORS, drawPanel } from './panel';

export interface Ssd1306View {
  on: boolean;
  /** Changes when the picture does. */
  frame: number;
}

const SETTINGS = {
  size: { kind: 'choice', initial: '128x64', choices: ['128x64', '128x32'] },
  color: { kind: 'choice', initial: 'white', choices: Object.keys(COLORS) },
} as const;

/** Bits of the control byte that comes before commands and data on I2C. */
const ONE_BYTE = 0x80;
const DATA = 0x40;
const STATUS_OFF = 0x40;

interface Display {
  controller: Controller;
  device: Device<Ssd1306View>;
  inReset: () => boolean;
}

function buildDisplay(context: Context, reset: Net | undefined, { size, color }: Values): Display {
  const controller = new Controller(context);
  const { state } = controller;
  const inReset = (): boolean => reset?.level === 0 && !reset.floating;
  if (reset) context.own(reset.changed.on(() => inReset() && controller.reset()));
  const device: Device<Ssd1306View> = {
    view: () => ({ on: state.on && state.chargePump, frame: state.frame }),
    picture: () =>
      drawPanel(state, state.ram, size === '128x32' ? 32 : 64, COLORS[color as keyof typeof COLORS]),
  };
  return { controller, device, inReset };
}

export const SSD1306_I2C: DeviceType<Ssd1306View> = {
  title: 'SSD1306 display (I2C)',
  pins: ['scl', 'sda', 'reset'],
  optionalPins: ['reset'],
  suits: I2C_SUITS,
  settings: { address: addressSetting(0x3c, 2), ...SETTINGS },
  controls: {},
  create(context, { scl, sda, reset }, settings) {
    const { controller, device, inReset } = buildDisplay(context, reset, settings);
    const state = context.keep(() => ({ control: null as number | null }));
    attachI2cTarget(
      context,
      { scl, sda },
      {
        select(address) {
          state.control = null;
          return address === settings.address && !inReset();
        },
        write(byte) {
          const { control } = state;
          if (control === null) state.control = byte;
          else {
            controller[control & DATA ? 'data' : 'command'](byte);
            if (control & ONE_BYTE) state.control = null;
          }
        },
        read: () => (controller.state.on ? 0 : STATUS_OFF),
      },
    );
    return device;
  },
};

export const SSD1306_SPI: DeviceType<Ssd1306View> = {
  title: 'SSD1306 display (SPI)',
  pins: ['sck', 'mosi', 'dc', 'cs', 'reset'],
  optionalPins: ['cs', 'reset'],
  suits: { sck: SPI_SUITS.sck, mosi: SPI_SUITS.mosi, cs: SPI_SUITS.cs },
  settings: SETTINGS,
  controls: {},
  create(context, { sck, mosi, dc, cs, reset }, settings) {
    const { controller, device, inReset } = buildDisplay(context, reset, settings);
    const target = attachSpiTarget(
      context,
      { sck, mosi, cs },
      {
        receive(byte) {
          if (!inReset()) controller[dc.level ? 'data' : 'command'](byte);
        },
      },
    );
    // With its select tied low, only a reset brings it back in step with the bytes.
    if (reset) context.watcher(reset, () => target.dropBits()).enable();
    return device;
  },
};
