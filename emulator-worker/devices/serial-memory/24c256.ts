import { MILLISECOND } from '../../kernel';
import { attachI2cTarget } from '../../protocols/i2c-target';
import { addressSetting, type DeviceType } from '../device';
import { I2C_SUITS } from '../pin-functions';
import { Cells, type SerialMemoryView } from './cells';

const SIZE = 32 * 1024;
const PAGE = 64;
const WRITE_CYCLE = 5 * MILLISECOND;

/** It answers no address during its write cycle. With `wp` high it takes bytes and stores none. */
export const EEPROM_24C256: DeviceType<SerialMemoryView> = {
  title: '24C256 EEPROM',
  pins: ['scl', 'sda', 'wp'],
  optionalPins: ['wp'],
  suits: I2C_SUITS,
  settings: { address: addressSetting(0x50, 8) },
  controls: {},
  create(context, { scl, sda, wp }, settings) {
    const cells = new Cells(context, SIZE);
    const state = context.keep(() => ({ pointer: 0, writes: 0, latched: {} as Record<number, number> }));
    const cycle = context.timer('write cycle', () => {});
    attachI2cTarget(
      context,
      { scl, sda },
      {
        select(address) {
          state.latched = {};
          return address === settings.address && !cycle.armed;
        },
        write(byte, index) {
          const { pointer } = state;
          if (index === 0) state.pointer = (byte << 8) % SIZE;
          else if (index === 1) state.pointer |= byte;
          else {
            state.latched[pointer] = byte;
            state.pointer = pointer - (pointer % PAGE) + ((pointer + 1) % PAGE);
          }
        },
        read() {
          const byte = cells.get(state.pointer);
          state.pointer = (state.pointer + 1) % SIZE;
          return byte;
        },
        stop() {
          const bytes = Object.entries(state.latched);
          if (bytes.length === 0 || wp?.level === 1) return;
          for (const [address, byte] of bytes) cells.set(Number(address), byte);
          state.writes++;
          cycle.after(WRITE_CYCLE);
        },
      },
    );
    return { view: () => ({ bytes: SIZE, busy: cycle.armed, writes: state.writes }), contents: cells };
  },
};
