import {
  type Clock,
  type Context,
  type Driver,
  hertz,
  hex,
  MICROSECOND,
  type Net,
  Strength,
  type Timer,
} from '../kernel';
import { attachI2cTarget, type I2cHandler } from '../protocols/i2c-target';
import { addressSetting, type DeviceType, type Values } from './device';
import { I2C_SUITS } from './pin-functions';

const RATE = { kind: 'number', initial: 0, min: -2000, max: 2000, unit: '°/s' } as const;

/** At rest it lies flat, with Z up. `roll` turns it about X, and `pitch` about Y. The rates do not move the tilt. */
const MOTION = {
  roll: { kind: 'number', initial: 0, min: -180, max: 180, unit: '°' },
  pitch: { kind: 'number', initial: 0, min: -90, max: 90, unit: '°' },
  'rotation-x': RATE,
  'rotation-y': RATE,
  'rotation-z': RATE,
  temperature: { kind: 'number', initial: 25, min: -40, max: 85, unit: '°C' },
} as const;

type Motion = Record<keyof typeof MOTION, number>;

export interface Mpu6050View {
  awake: boolean;
  roll: number;
  pitch: number;
}

const XA_OFFS_H = 0x06;
const YA_OFFS_L = 0x09;
const PRODUCT_ID = 0x0c;
const XG_OFFS_USRH = 0x13;
const SMPLRT_DIV = 0x19;
const CONFIG = 0x1a;
const GYRO_CONFIG = 0x1b;
const ACCEL_CONFIG = 0x1c;
const FIFO_EN = 0x23;
const INT_PIN_CFG = 0x37;
const INT_ENABLE = 0x38;
const INT_STATUS = 0x3a;
const ACCEL_XOUT_H = 0x3b;
const LAST_SENSOR_DATA = 0x60;
const SIGNAL_PATH_RESET = 0x68;
const USER_CTRL = 0x6a;
const PWR_MGMT_1 = 0x6b;
const FIFO_COUNTH = 0x72;
const FIFO_COUNTL = 0x73;
const FIFO_R_W = 0x74;
const WHO_AM_I = 0x75;

const DATA_READY = 0x01;
const FIFO_OVERFLOW = 0x10;
const INT_RD_CLEAR = 0x10;
const LATCH_INT_EN = 0x20;
const INT_OPEN = 0x40;
const INT_LEVEL = 0x80;
const FIFO_RESET = 0x04;
const USE_FIFO = 0x40;
const SLEEP = 0x40;
const DEVICE_RESET = 0x80;

const GYRO_HZ = 8000;
const FIFO_SIZE = 1024;
const PULSE = 50 * MICROSECOND;
const COUNTS_PER_DEGREE_PER_SECOND = [131, 65.5, 32.8, 16.4];
/** The bit of FIFO_EN for each of the seven measurements. */
const FIFO_BITS = [0x08, 0x08, 0x08, 0x80, 0x40, 0x20, 0x10];

const NOT_MODELLED: readonly [register: number, mask: number, feature: string][] = [
  [GYRO_CONFIG, 0xe0, 'the self-test'],
  [ACCEL_CONFIG, 0xe0, 'the self-test'],
  [INT_ENABLE, 0xe0, 'motion detection'],
  [USER_CTRL, 0x80, 'the motion processor (DMP)'],
  [USER_CTRL, 0x20, 'the auxiliary I2C master'],
  [PWR_MGMT_1, 0x20, 'cycle mode'],
];

/** Samples are taken when someone looks, or when the INT pin must show them. */
class Mpu6050 implements I2cHandler {
  private readonly state;
  private readonly clock: Clock;
  private readonly nextSample: Timer;
  private readonly pulse: Timer;
  private readonly interrupt: Driver | undefined;

  constructor(
    private readonly context: Context,
    int: Net | undefined,
    private readonly settings: Values,
  ) {
    this.state = context.keep(() => ({
      motion: Object.fromEntries(Object.keys(MOTION).map((name) => [name, settings[name]])) as Motion,
      registers: new Uint8Array(128),
      pointer: 0,
      sampledTick: 0,
      fifo: [] as number[],
    }));
    this.clock = context.clock('gyroscope');
    this.clock.oscillate(hertz(GYRO_HZ));
    this.interrupt = int && context.driver(int, Strength.Output);
    this.nextSample = context.timer('sample', () => this.catchUp());
    this.pulse = context.timer('pulse', () => this.driveInterrupt());
    this.reset();
    this.driveInterrupt();
  }

  view(): Mpu6050View {
    const { roll, pitch } = this.state.motion;
    return { awake: this.awake, roll, pitch };
  }

  move(name: keyof Motion, value: number): void {
    this.catchUp();
    this.state.motion[name] = value;
  }

  select(address: number): boolean {
    if (address === this.settings.address) this.catchUp();
    return address === this.settings.address;
  }

  write(byte: number, index: number): void {
    const { state } = this;
    if (index === 0) state.pointer = byte & 0x7f;
    else {
      this.catchUp();
      this.writeRegister(this.advance(), byte);
      this.driveInterrupt();
    }
  }

  read(): number {
    const { registers, fifo } = this.state;
    const register = this.advance();
    if (register === FIFO_R_W) registers[FIFO_R_W] = fifo.shift() ?? registers[FIFO_R_W];
    if (register === FIFO_COUNTH) registers.set([fifo.length >> 8, fifo.length & 0xff], FIFO_COUNTH);
    const byte = registers[register];
    if (register === INT_STATUS || registers[INT_PIN_CFG] & INT_RD_CLEAR) {
      registers[INT_STATUS] = 0;
      this.driveInterrupt();
    }
    return byte;
  }

  private get awake(): boolean {
    return !(this.state.registers[PWR_MGMT_1] & SLEEP);
  }

  private get sampleTicks(): number {
    const { registers } = this.state;
    const filter = registers[CONFIG] & 7;
    return (filter === 0 || filter === 7 ? 1 : 8) * (registers[SMPLRT_DIV] + 1);
  }

  /** Returns the register for this byte. */
  private advance(): number {
    const { pointer } = this.state;
    if (pointer !== FIFO_R_W) this.state.pointer = (pointer + 1) & 0x7f;
    return pointer;
  }

  private reset(): void {
    const { registers } = this.state;
    registers.fill(0);
    registers[PWR_MGMT_1] = SLEEP;
    registers[WHO_AM_I] = 0x68;
    // Bit 0 of the three accelerometer offsets spells the revision: 2 is a part of full sensitivity.
    registers[YA_OFFS_L] = 1;
    registers[PRODUCT_ID] = 0x58;
    this.state.fifo = [];
  }

  private writeRegister(register: number, byte: number): void {
    const { state } = this;
    const measured = register >= INT_STATUS && register <= LAST_SENSOR_DATA;
    if (measured || [PRODUCT_ID, SIGNAL_PATH_RESET, FIFO_COUNTH, FIFO_COUNTL, WHO_AM_I].includes(register))
      return;
    if (register === PWR_MGMT_1 && byte & DEVICE_RESET) return this.reset();
    if (register === FIFO_R_W) return this.queue([byte]);
    for (const [at, mask, feature] of NOT_MODELLED)
      if (at === register && byte & mask)
        this.context.notModelled(feature, `Keep the bits ${hex(mask, 2)} of register ${hex(at, 2)} clear`);
    if (register === USER_CTRL && byte & FIFO_RESET) state.fifo = [];
    state.registers[register] = register === USER_CTRL ? byte & 0xf0 : byte;
  }

  private measure(): number[] {
    const { registers, motion } = this.state;
    const [roll, pitch] = [motion.roll, motion.pitch].map((degrees) => (degrees * Math.PI) / 180);
    const gravity = [-Math.sin(pitch), Math.sin(roll) * Math.cos(pitch), Math.cos(roll) * Math.cos(pitch)];
    const rates = [motion['rotation-x'], motion['rotation-y'], motion['rotation-z']];
    const [accelRange, gyroRange] = [ACCEL_CONFIG, GYRO_CONFIG].map(
      (register) => (registers[register] >> 3) & 3,
    );
    const offset = (first: number, axis: number): number =>
      ((registers[first + 2 * axis] << 24) >> 16) | registers[first + 2 * axis + 1];
    // The offsets count as the ranges of 16 g and of 1000 °/s do, whichever range is in use.
    return [
      ...gravity.map((g, axis) => (16384 * g + 8 * (offset(XA_OFFS_H, axis) & ~1)) / 2 ** accelRange),
      (motion.temperature - 36.53) * 340,
      ...rates.map(
        (rate, axis) =>
          rate * COUNTS_PER_DEGREE_PER_SECOND[gyroRange] + (4 * offset(XG_OFFS_USRH, axis)) / 2 ** gyroRange,
      ),
    ].map((counts) => Math.max(-32768, Math.min(32767, Math.round(counts))));
  }

  private catchUp(): void {
    const { state, sampleTicks } = this;
    const { registers } = state;
    if (!this.awake) state.sampledTick = this.clock.ticks;
    const samples = Math.floor((this.clock.ticks - state.sampledTick) / sampleTicks);
    if (samples === 0) return;
    state.sampledTick += samples * sampleTicks;
    const bytes = this.measure().flatMap((word) => [(word >> 8) & 0xff, word & 0xff]);
    registers.set(bytes, ACCEL_XOUT_H);
    if (registers[USER_CTRL] & USE_FIFO) {
      const record = bytes.filter((_, index) => registers[FIFO_EN] & FIFO_BITS[index >> 1]);
      for (let count = Math.min(samples, FIFO_SIZE); count > 0; count--) this.queue(record);
    }
    registers[INT_STATUS] |= DATA_READY;
    if (this.interrupt && registers[INT_STATUS] & registers[INT_ENABLE]) this.pulse.after(PULSE);
    this.driveInterrupt();
  }

  /** A full FIFO loses its oldest bytes. */
  private queue(bytes: number[]): void {
    const { fifo, registers } = this.state;
    if (fifo.push(...bytes) <= FIFO_SIZE) return;
    fifo.splice(0, fifo.length - FIFO_SIZE);
    registers[INT_STATUS] |= FIFO_OVERFLOW;
  }

  private driveInterrupt(): void {
    if (!this.interrupt) return;
    const { registers, sampledTick } = this.state;
    const options = registers[INT_PIN_CFG];
    const active =
      options & LATCH_INT_EN ? (registers[INT_STATUS] & registers[INT_ENABLE]) !== 0 : this.pulse.armed;
    this.interrupt.drive(active === Boolean(options & INT_LEVEL) ? 0 : 1, (options & INT_OPEN) !== 0);
    if (this.awake && registers[INT_ENABLE]) this.nextSample.at(this.clock, sampledTick + this.sampleTicks);
    else this.nextSample.cancel();
  }
}

export const MPU6050: DeviceType<Mpu6050View> = {
  title: 'MPU6050 motion sensor',
  pins: ['scl', 'sda', 'int'],
  optionalPins: ['int'],
  suits: I2C_SUITS,
  settings: { address: addressSetting(0x68, 2), ...MOTION },
  controls: MOTION,
  create(context, { scl, sda, int }, settings) {
    const sensor = new Mpu6050(context, int, settings);
    attachI2cTarget(context, { scl, sda }, sensor);
    return {
      view: () => sensor.view(),
      setControl: (name, value) => sensor.move(name as keyof Motion, value as number),
    };
  },
};
