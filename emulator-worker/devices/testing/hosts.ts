import { Context, type Driver, Kernel, type Level, Net, SECOND, Strength } from '../../kernel';
import type { DeviceType, Values } from '../device';

/** A bit-banged I2C master. `pause` lets a half period pass. */
export class I2cHost {
  private readonly clock: Driver;
  private readonly data: Driver;

  constructor(
    context: Context,
    private readonly scl: Net,
    private readonly sda: Net,
    private readonly pause: () => void = () => {},
  ) {
    this.clock = context.driver(scl, Strength.Output);
    this.data = context.driver(sda, Strength.Output);
  }

  setScl(level: number) {
    this.clock.drive(level as Level, true);
    this.pause();
    for (let waits = 0; level && !this.scl.level; waits++) {
      if (waits === 100) throw new Error('SCL is held low');
      this.pause();
    }
  }

  setSda(level: number) {
    this.data.drive(level as Level, true);
    this.pause();
  }

  bit(level: number) {
    this.setSda(level);
    this.setScl(1);
    const seen = this.sda.level;
    this.setScl(0);
    return seen;
  }

  bits(byte: number) {
    return [7, 6, 5, 4, 3, 2, 1, 0].reduce((seen, bit) => (seen << 1) | this.bit((byte >> bit) & 1), 0);
  }

  /** Returns whether the byte was acknowledged. */
  send(byte: number) {
    this.bits(byte);
    return this.bit(1) === 0;
  }

  receive(acknowledge: boolean) {
    const byte = this.bits(0xff);
    this.bit(acknowledge ? 0 : 1);
    return byte;
  }

  start() {
    this.setSda(1);
    this.setScl(1);
    this.setSda(0);
    this.setScl(0);
  }

  stop() {
    this.setSda(0);
    this.setScl(1);
    this.setSda(1);
  }

  write(address: number, ...bytes: number[]) {
    this.start();
    const acknowledged = [address << 1, ...bytes].every((byte) => this.send(byte));
    this.stop();
    return acknowledged;
  }

  read(address: number, pointer: number[], length: number) {
    this.start();
    for (const byte of [address << 1, ...pointer]) this.send(byte);
    this.start();
    this.send((address << 1) | 1);
    const bytes = Array.from({ length }, (_, index) => this.receive(index < length - 1));
    this.stop();
    return bytes;
  }
}

/** One device on nets of its own, with no chip. Its buses take no time. */
export class DeviceBench<View> {
  readonly kernel = new Kernel();
  readonly nets: Record<string, Net>;
  readonly device;
  private readonly host = new Context(this.kernel, 'host');
  private readonly drivers: Record<string, Driver>;
  private readonly i2cHost: I2cHost | undefined;

  constructor(type: DeviceType<View>, settings: Values = {}) {
    const nets = (this.nets = Object.fromEntries(type.pins.map((pin) => [pin, new Net(this.kernel, pin)])));
    this.drivers = Object.fromEntries(
      type.pins.map((pin) => [pin, this.host.driver(nets[pin], Strength.Output)]),
    );
    const initial = Object.fromEntries(
      Object.entries(type.settings).map(([name, spec]) => [name, spec.initial]),
    );
    this.device = type.create(new Context(this.kernel, 'device'), nets, { ...initial, ...settings });
    this.i2cHost = nets.scl && new I2cHost(this.host, nets.scl, nets.sda);
  }

  get i2c() {
    return this.i2cHost as I2cHost;
  }

  set(pin: string, level: number) {
    this.drivers[pin].drive(level as Level);
  }

  run(seconds: number) {
    this.kernel.scheduler.advance(Math.round(seconds * SECOND));
  }

  /** One select in mode 0, with some clocks more if asked. Returns what came back. */
  spi(bytes: number[], extraClocks = 0) {
    const bit = (level: number) => {
      this.set('mosi', level);
      this.set('sck', 1);
      const seen = this.nets.miso?.level ?? 0;
      this.set('sck', 0);
      return seen;
    };
    this.set('cs', 0);
    const replies = bytes.map((byte) =>
      [7, 6, 5, 4, 3, 2, 1, 0].reduce((seen, at) => (seen << 1) | bit((byte >> at) & 1), 0),
    );
    for (let count = 0; count < extraClocks; count++) bit(0);
    this.set('cs', 1);
    return replies;
  }
}
