import { hertz, Strength } from '../kernel';
import { attachI2cTarget } from '../protocols/i2c-target';
import { addressSetting, type DeviceType, type ValueSpec } from './device';
import { I2C_SUITS } from './pin-functions';

export interface Lm75View {
  celsius: number;
  /** OS is active. */
  alarm: boolean;
}

const TEMPERATURE: ValueSpec = { kind: 'number', initial: 25, min: -55, max: 125, unit: '°C' };
const CONVERSIONS_PER_SECOND = 10;
const FAULT_QUEUES = [1, 2, 4, 6];

enum Pointer {
  Temperature,
  Configuration,
  Hysteresis,
  Limit,
}

const SHUTDOWN = 1;
const INTERRUPT_MODE = 2;
const ACTIVE_HIGH = 4;

/** Temperatures are held as in its registers: 256ths of a degree, in steps of half a degree. */
const toWord = (celsius: number): number => Math.round(2 * celsius) * 128;

export const LM75: DeviceType<Lm75View> = {
  title: 'LM75 thermometer',
  pins: ['scl', 'sda', 'os'],
  optionalPins: ['os'],
  suits: I2C_SUITS,
  settings: { address: addressSetting(0x48, 8), temperature: TEMPERATURE },
  controls: { temperature: TEMPERATURE },
  create(context, { scl, sda, os }, settings) {
    const celsius = settings.temperature as number;
    const state = context.keep(() => ({
      celsius,
      words: [toWord(celsius), 0, toWord(75), toWord(80)],
      pointer: Pointer.Temperature as number,
      /** The word being read, which a conversion must not tear. */
      latch: 0,
      hot: false,
      faults: 0,
      interrupt: false,
    }));
    const configuration = (): number => state.words[Pointer.Configuration];
    const alarm = (): boolean => (configuration() & INTERRUPT_MODE ? state.interrupt : state.hot);
    if (os) context.driver(os, Strength.Resistor).drive(1);
    const output = os && context.driver(os, Strength.Output);
    const clock = context.clock('conversions');
    clock.oscillate(hertz(CONVERSIONS_PER_SECOND));

    const faulty = (): boolean => {
      const [temperature, , hysteresis, limit] = state.words;
      return state.hot ? temperature < hysteresis : temperature > limit;
    };
    const conversion = context.timer('conversion', () => {
      state.words[Pointer.Temperature] = toWord(state.celsius);
      state.faults = faulty() ? state.faults + 1 : 0;
      if (state.faults >= FAULT_QUEUES[(configuration() >> 3) & 3]) {
        state.hot = !state.hot;
        state.interrupt = (configuration() & INTERRUPT_MODE) !== 0;
        state.faults = 0;
      }
      update();
    });

    /** Converts only while a conversion can change something. */
    function update(): void {
      output?.drive(alarm() === Boolean(configuration() & ACTIVE_HIGH) ? null : 0);
      const settled =
        state.words[Pointer.Temperature] === toWord(state.celsius) && !faulty() && state.faults === 0;
      if (settled || configuration() & SHUTDOWN) conversion.cancel();
      else conversion.afterTicks(clock, 1);
    }

    attachI2cTarget(
      context,
      { scl, sda },
      {
        select: (address) => address === settings.address,
        write(byte, index) {
          const { words, pointer } = state;
          if (index === 0) state.pointer = byte & 3;
          else if (pointer === Pointer.Configuration && index === 1) words[pointer] = byte & 0x1f;
          else if (pointer >= Pointer.Hysteresis && index === 1) words[pointer] = (byte << 24) >> 16;
          else if (pointer >= Pointer.Hysteresis && index === 2) words[pointer] |= byte & 0x80;
          if (configuration() & SHUTDOWN) state.interrupt = false;
          update();
        },
        read(index) {
          state.interrupt = false;
          update();
          if (state.pointer === Pointer.Configuration) return configuration();
          if (index % 2 === 1) return state.latch & 0xff;
          state.latch = state.words[state.pointer];
          return (state.latch >> 8) & 0xff;
        },
      },
    );
    update();
    return {
      view: () => ({ celsius: state.celsius, alarm: alarm() }),
      setControl(_name, value) {
        state.celsius = value as number;
        update();
      },
    };
  },
};
