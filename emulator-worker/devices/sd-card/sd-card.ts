// An SD card in a socket with pull-ups, on the SD bus or on SPI.
import { Strength } from '../../kernel';
import type { DeviceType } from '../device';
import { SPI_SUITS } from '../pin-functions';
import { Cells } from '../serial-memory/cells';
import { formattedStart } from './format';
import { SdLink } from './sd-link';
import { SpiLink } from './spi-link';

export interface SdCardView {
  bytes: number;
  inserted: boolean;
  blocksRead: number;
  blocksWritten: number;
}

const INSERTED = { kind: 'boolean', initial: true } as const;

function cardOn(
  Link: typeof SdLink | typeof SpiLink,
): Pick<DeviceType<SdCardView>, 'settings' | 'controls' | 'create'> {
  return {
    settings: {
      size: {
        kind: 'choice',
        initial: '32MiB',
        choices: ['4MiB', '8MiB', '16MiB', '32MiB', '64MiB', '128MiB'],
      },
      capacity: { kind: 'choice', initial: 'high', choices: ['high', 'standard'] },
    },
    controls: { inserted: INSERTED },
    create(context, nets, { size, capacity }) {
      const bytes = parseInt(String(size)) * 2 ** 20;
      const cells = new Cells(context, bytes, 0);
      cells.write(formattedStart(bytes));
      const link = new Link(context, nets, { cells, highCapacity: capacity === 'high' });
      const state = context.keep(() => ({ inserted: false }));
      const detect = nets.cd && context.driver(nets.cd, Strength.Source);
      const insert = (inserted: boolean): void => {
        if (inserted === state.inserted) return;
        state.inserted = inserted;
        link.power(inserted);
        detect?.drive(inserted ? 0 : null);
      };
      if (nets.cd) context.driver(nets.cd, Strength.Resistor).drive(1);
      insert(INSERTED.initial);
      return {
        view: () => ({ bytes, ...state, ...link.card.counts }),
        contents: cells,
        setControl: (_, inserted) => insert(inserted === true),
      };
    },
  };
}

export const SD_CARD: DeviceType<SdCardView> = {
  title: 'SD card (SD bus)',
  pins: ['clk', 'cmd', 'd0', 'd1', 'd2', 'd3', 'cd'],
  optionalPins: ['d1', 'd2', 'd3', 'cd'],
  suits: {
    ...{ clk: '^SDHC0_DCLK$', cmd: '^SDHC0_CMD$' },
    ...{ d0: '^SDHC0_D0$', d1: '^SDHC0_D1$', d2: '^SDHC0_D2$', d3: '^SDHC0_D3$' },
  },
  ...cardOn(SdLink),
};

export const SD_CARD_SPI: DeviceType<SdCardView> = {
  title: 'SD card (SPI)',
  pins: ['sck', 'mosi', 'miso', 'cs', 'cd'],
  optionalPins: ['cd'],
  suits: SPI_SUITS,
  ...cardOn(SpiLink),
};
