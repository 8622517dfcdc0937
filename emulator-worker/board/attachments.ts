import type { Pins } from '../chip/pins';
import type { Device, DeviceType, DeviceTypeName, Value, Values, ViewOf } from '../devices';
import { Context, type Driver, type Kernel, type Level, Strength, SUPPLY_VOLTS } from '../kernel';
import { BoardError, quoted } from './errors';
import type { Kit } from './kit';
import { matchName } from './names';
import { type DeviceSpec, type Wiring, WIRING_VERSION } from './wiring';
import { checkValue } from './wiring-check';

/** A logic level, `z` to let go, or a voltage. */
export type PinValue = Level | 'z' | { readonly volts: number };

const MAX_PIN_VOLTS = 5.5;

export function checkPinValue(value: PinValue): PinValue {
  if (value === 0 || value === 1 || value === 'z') return value;
  const volts: unknown = value?.volts;
  if (typeof volts === 'number' && volts >= 0 && volts <= MAX_PIN_VOLTS) return { volts };
  throw new BoardError(
    `A pin takes 0, 1, z, or a voltage from 0 to ${MAX_PIN_VOLTS} V, not ${quoted(volts ?? value)}.`,
  );
}

export type DeviceState = {
  [Type in DeviceTypeName]: { id: string; type: Type; spec: DeviceSpec; view: ViewOf<Type> };
}[DeviceTypeName];

/** What must be attached before a snapshot's state fits. */
export interface SavedAttachments {
  readonly wiring: Wiring;
  readonly sources: readonly string[];
}

interface Attached {
  spec: DeviceSpec;
  readonly type: DeviceType;
  readonly context: Context;
  readonly device: Device;
}

/** All that touches the chip's pins from outside: devices, and a voltage source on each pin that has been set. */
export class Attachments {
  private readonly devices = new Map<string, Attached>();
  private readonly sources = new Map<string, { context: Context; driver: Driver }>();
  private order: readonly string[] = [];

  constructor(
    private readonly kernel: Kernel,
    private readonly pins: Pins,
    private readonly kit: Readonly<Kit>,
  ) {}

  get wiring(): Wiring {
    return { version: WIRING_VERSION, devices: this.order.map((id) => this.attached(id).spec) };
  }

  states(): DeviceState[] {
    return this.order.map((id) => {
      const { spec, device } = this.attached(id);
      return { id, type: spec.type, spec, view: device.view() } as DeviceState;
    });
  }

  device(id: string): Device {
    return this.attached(matchName(id, this.order, 'device')).device;
  }

  /** Takes a checked wiring. A device that it leaves as it is keeps its state. */
  rewire(wiring: Wiring): void {
    const devices = wiring.devices.map((spec) => this.withOwnPinNames(spec));
    const wanted = new Set(devices.map((spec) => JSON.stringify(spec)));
    for (const [id, { spec, context }] of this.devices) {
      if (wanted.has(JSON.stringify(spec))) continue;
      context.dispose();
      this.devices.delete(id);
    }
    for (const spec of devices) if (!this.devices.has(spec.id)) this.attach(spec);
    this.order = devices.map(({ id }) => id);
  }

  checkControl(
    device: string,
    control: string,
    value: unknown,
  ): { device: string; control: string; value: Value } {
    const id = matchName(device, this.order, 'device');
    const { controls } = this.attached(id).type;
    const name = matchName(control, Object.keys(controls), `control of ${id}`);
    return { device: id, control: name, value: checkValue(name, controls[name], value) };
  }

  setControl(id: string, control: string, value: Value): void {
    const attached = this.attached(id);
    if (control in attached.type.settings) attached.spec = { ...attached.spec, [control]: value };
    attached.device.setControl?.(control, value);
  }

  setPin(pin: string, value: PinValue): void {
    const driver = this.source(pin);
    if (typeof value === 'object') driver.driveVolts(value.volts);
    else driver.drive(value === 'z' ? null : value);
  }

  /** What `setPin` last put on the pin. */
  forced(pin: string): PinValue {
    const driver = this.sources.get(pin)?.driver;
    if (!driver || driver.value === null) return 'z';
    if (driver.value === 0) return 0;
    return driver.highVolts === SUPPLY_VOLTS ? 1 : { volts: driver.highVolts };
  }

  save(): SavedAttachments {
    return { wiring: this.wiring, sources: [...this.sources.keys()] };
  }

  restore({ wiring, sources }: SavedAttachments): void {
    this.rewire(wiring);
    for (const [pin, { context }] of this.sources) {
      if (sources.includes(pin)) continue;
      context.dispose();
      this.sources.delete(pin);
    }
    for (const pin of sources) this.source(pin);
  }

  private withOwnPinNames(spec: DeviceSpec): DeviceSpec {
    const pins = Object.entries(spec.pins).map(([role, pin]) => [role, this.pins.net(pin).name] as const);
    return { ...spec, pins: Object.fromEntries(pins) };
  }

  private attached(id: string): Attached {
    return this.devices.get(id) as Attached;
  }

  private attach(spec: DeviceSpec): void {
    const context = new Context(this.kernel, `device ${spec.id}`);
    const type = this.kit.deviceTypes[spec.type] as DeviceType;
    const pins = { ...type.impliedPins?.(spec as Values), ...spec.pins };
    const nets = Object.fromEntries(Object.entries(pins).map(([role, pin]) => [role, this.pins.net(pin)]));
    const device = type.create(context, nets, spec as Values);
    this.devices.set(spec.id, { spec, type, context, device });
  }

  private source(pin: string): Driver {
    let source = this.sources.get(pin);
    if (!source) {
      const context = new Context(this.kernel, `source ${pin}`);
      source = { context, driver: context.driver(this.pins.net(pin), Strength.Source, 'an outside source') };
      this.sources.set(pin, source);
    }
    return source.driver;
  }
}
