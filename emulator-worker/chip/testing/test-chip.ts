import {
  BUS_ERROR,
  Context,
  Kernel,
  SECOND,
  Strength,
  type Clock,
  type Driver,
  type Level,
} from '../../kernel';
import { PARTS } from '../../parts';
import { Chip, type ChipOptions } from '../chip';
import type { InstanceName } from '../layouts';

/** A vector table, then `wfi; b .-2`. */
const SLEEPER = Uint8Array.of(0, 0, 0, 0x20, 9, 0, 0, 0, 0x30, 0xbf, 0xfd, 0xe7);
/** No protection, unsecured, default options. */
const FLASH_CONFIG = Uint8Array.from({ length: 16 }, (_, index) => (index === 12 ? 0xfe : 0xff));

/** A whole chip whose core sleeps, while a test plays the firmware. Registers go by name: `UART0_C2`. */
export class TestChip {
  readonly kernel = new Kernel();
  readonly chip: Chip;
  private readonly outside = new Context(this.kernel, 'test');
  private readonly drivers = new Map<string, Driver>();

  constructor({ watchdog = false, ...options }: Partial<ChipOptions> & { watchdog?: boolean } = {}) {
    const segments = [
      { address: 0, data: SLEEPER },
      { address: 0x400, data: FLASH_CONFIG },
    ];
    const image = { segments, vectorTable: 0 };
    this.chip = new Chip(this.kernel, {
      part: PARTS[0],
      crystal: 8e6,
      engine: 'interpreter',
      image,
      ...options,
    });
    if (!watchdog) this.disableWatchdog();
  }

  get clocks() {
    return this.chip.fabric.clocks;
  }

  get seconds() {
    return this.kernel.scheduler.seconds;
  }

  get diagnostics() {
    return this.kernel.diagnostics.all;
  }

  disableWatchdog() {
    this.write('WDOG_UNLOCK', 0xc520);
    this.write('WDOG_UNLOCK', 0xd928);
    this.runTicks(this.clocks.bus, 2);
    this.write('WDOG_STCTRLH', 0x01d2);
  }

  locate(name: string) {
    const module = name.slice(0, name.indexOf('_')) as InstanceName;
    const cell = this.chip.fabric.banks
      .get(module)
      ?.cells.find((other) => `${module}_${other.name}` === name);
    if (!cell) throw new Error(`No register is named ${name}`);
    return {
      address: this.chip.fabric.instance(module).base + cell.offset,
      size: cell.size,
      fields: cell.layout.fields,
    };
  }

  read(name: string) {
    const { address, size } = this.locate(name);
    const value = this.chip.fabric.bus.read(address, size);
    if (value === BUS_ERROR) throw new Error(`Bus error on reading ${name}`);
    return value;
  }

  field(name: string, field: string) {
    const [shift, width] = this.locate(name).fields[field];
    return Math.floor(this.read(name) / 2 ** shift) % 2 ** width;
  }

  /** Writes a number, or fields with all other bits zero. */
  write(name: string, value: number | Record<string, number>) {
    const { address, size } = this.locate(name);
    const bits = typeof value === 'number' ? value : this.merge(name, 0, value);
    if (!this.chip.fabric.bus.write(address, size, bits >>> 0))
      throw new Error(`Bus error on writing ${name}`);
  }

  /** Reads, changes fields, and writes back. */
  modify(name: string, fields: Record<string, number>) {
    this.write(name, this.merge(name, this.read(name), fields));
  }

  enableClocks(...modules: InstanceName[]) {
    for (const module of modules) {
      const { gate } = this.chip.fabric.instance(module);
      if (gate) this.modify(`SIM_${gate[0]}`, { [gate[1]]: 1 });
    }
  }

  /** Muxes a pin to a function by its name, or to `GPIO`. */
  mux(pin: string, signal: string, settings: Record<string, number> = {}) {
    const { functions = [] } = this.chip.fabric.part.pins.find(({ name }) => name === pin) ?? {};
    const MUX = functions.findIndex((names) => names.includes(signal === 'GPIO' ? pin : signal));
    if (MUX < 0) throw new Error(`${pin} cannot be ${signal}`);
    this.enableClocks(`PORT${pin[2]}` as InstanceName);
    this.write(`PORT${pin[2]}_PCR${pin.slice(3)}`, { MUX, ...settings });
  }

  net(pin: string) {
    return this.chip.fabric.pins.net(pin);
  }

  /** A strong driver outside the chip. */
  driver(pin: string) {
    let driver = this.drivers.get(pin);
    if (!driver) this.drivers.set(pin, (driver = this.outside.driver(this.net(pin), Strength.Source)));
    return driver;
  }

  /** Collects a pin's edges from now on. */
  record(pin: string) {
    const edges: { seconds: number; level: Level }[] = [];
    this.net(pin).observe((level) => edges.push({ seconds: this.seconds, level }));
    return edges;
  }

  /** The level of a module's request at the NVIC. */
  irq(name: string) {
    return this.chip.core.interruptAsserted(this.chip.fabric.part.interrupts[name]);
  }

  run(seconds: number) {
    this.chip.run(Math.round(seconds * SECOND));
  }

  /** Runs to the moment at which the clock has made this many more ticks. */
  runTicks(clock: Clock, ticks: number) {
    this.chip.run(clock.timeOf(clock.ticks + ticks) - this.kernel.scheduler.now);
  }

  private merge(name: string, bits: number, values: Record<string, number>) {
    const { fields } = this.locate(name);
    return Object.entries(values).reduce((merged, [field, value]) => {
      if (!(field in fields)) throw new Error(`${name} has no field ${field}`);
      const [shift, width] = fields[field];
      return (merged & ~((2 ** width - 1) << shift)) | (value << shift);
    }, bits);
  }
}
