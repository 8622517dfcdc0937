import { Core, type CoreOptions, type EngineName } from '../cpu';
import {
  AddressSpace,
  type Clock,
  Context,
  DmaRequest,
  Emitter,
  type FieldLayout,
  fieldMask,
  type InterruptLine,
  type Kernel,
  type ModuleLayout,
  Net,
  type RegisterBank,
  type Registers,
  type ResetBy,
  type ResetKind,
} from '../kernel';
import type { Instance, Part } from '../parts';
import { ForeignRegisters } from './foreign-registers';
import { type InstanceName, LAYOUTS } from './layouts';
import { Memories } from './memories';
import { BRIDGE_SIZE, BRIDGE_START, type ClockGate, PeripheralBridge, SLOT_SIZE } from './peripheral-bridge';
import { Pins } from './pins';
import { PowerState } from './power-state';
import { type Revision, REVISIONS } from './revisions';

/** The clocks of chapter 5. MCG, OSC, SIM, PMC and RTC drive them; every other module only listens. */
const CLOCK_NAMES = [
  'core',
  'bus',
  'flexBus',
  'flash',
  'lpo',
  'mcgOut',
  'mcgIr',
  'mcgFf',
  'mcgFll',
  'mcgPll',
  'oscEr',
  'erClk32k',
  'rtc32k',
] as const;

export type ChipClocks = Readonly<Record<(typeof CLOCK_NAMES)[number], Clock>>;

/** What the wiring files build the chip on: addresses, clocks, gates, interrupts and pins. */
export class Fabric {
  readonly bus = new AddressSpace();
  readonly revision: Revision;
  readonly foreign: ForeignRegisters;
  readonly clocks: ChipClocks;
  readonly pins: Pins;
  readonly core: Core;
  readonly memories: Memories;
  readonly power: PowerState;
  /** The SIM fires this after a write to any SCGC register. */
  readonly gatesChanged = new Emitter();
  /** The registers of every module that has been added. */
  readonly banks = new Map<InstanceName, RegisterBank>();

  readonly bridge: PeripheralBridge;
  private readonly privateBridge: PeripheralBridge;
  private readonly contexts: Context[] = [];
  private readonly dmaRequests = new Map<string, DmaRequest>();
  private readonly wires = new Map<string, Net>();
  private readonly gatedClocks: { gate: ClockGate; source: Clock; output: Clock }[] = [];

  constructor(
    readonly kernel: Kernel,
    readonly part: Part,
    { engine, ...coreOptions }: { engine: EngineName } & CoreOptions,
  ) {
    this.clocks = Object.fromEntries(CLOCK_NAMES.map((name) => [name, kernel.clock(name)])) as ChipClocks;
    this.revision = REVISIONS[part.revision];
    this.foreign = new ForeignRegisters(kernel.diagnostics, part);
    this.pins = new Pins(kernel, part.pins);
    this.power = new PowerState(this.context('power'));
    this.bridge = new PeripheralBridge(this.bus, kernel.diagnostics, this.foreign);
    this.privateBridge = new PeripheralBridge(this.bus, kernel.diagnostics, this.foreign);
    this.bus.map(BRIDGE_START, BRIDGE_SIZE, this.bridge);
    if (this.has('MCM')) this.bus.map(this.instance('MCM').base, SLOT_SIZE, this.privateBridge);
    this.memories = new Memories(kernel, this.bus, part, engine);
    this.core = new Core({
      kernel,
      context: this.context('core'),
      bus: this.bus,
      memory: this.memories.main,
      clock: this.clocks.core,
      irqCount: part.interruptCount,
      patchLevel: this.revision.corePatchLevel,
      ...coreOptions,
    });
    this.gatesChanged.on(() => this.updateGatedClocks());
  }

  /** For the routing options in SOPT1 to SOPT7. The SIM is the first module to be added. */
  get simRegisters(): Registers<typeof LAYOUTS.SIM> {
    return this.banks.get('SIM')?.registers as unknown as Registers<typeof LAYOUTS.SIM>;
  }

  has(name: InstanceName): boolean {
    return name in this.part.instances;
  }

  /** Those of the names that this part has. */
  present<Name extends InstanceName>(...names: Name[]): Name[] {
    return names.filter((name) => this.has(name));
  }

  instance(name: InstanceName): Instance {
    if (!this.has(name)) throw new Error(`The descriptor of the ${this.part.name} needs an instance ${name}`);
    return this.part.instances[name];
  }

  /** A module's registers, or null if it has another layout on this mask revision. */
  registersOf<Layout extends ModuleLayout>(name: InstanceName, layout: Layout): Registers<Layout> | null {
    return this.banks.get(name)?.registersOf(layout) ?? null;
  }

  /** For a piece of the chip that has no registers of its own. */
  context(name: string, resetBy?: ResetBy): Context {
    const context = new Context(this.kernel, name, resetBy);
    this.contexts.push(context);
    return context;
  }

  /** Builds a module, and maps the bank that it makes at the instance's address, behind its clock gate. */
  add<Module>(name: InstanceName, build: (context: Context) => Module, resetBy?: ResetBy): Module {
    const { base } = this.instance(name);
    const context = new Context(this.kernel, name, resetBy, this.revision.changes[name]);
    this.contexts.push(context);
    const module = build(context);
    const [bank] = context.banks;
    this.banks.set(name, bank);
    (name === 'MCM' ? this.privateBridge : this.bridge).add({ base, bank, gate: this.gateOf(name) });
    return module;
  }

  /** `source`, as a module sees it: standing still while its SCGC bit is off. */
  gatedClock(name: InstanceName, source: Clock): Clock {
    const gate = this.gateOf(name);
    if (!gate) return source;
    const output = this.kernel.clock(`${source.name} of ${name}`);
    this.gatedClocks.push({ gate, source, output });
    return output;
  }

  irq(name: string): InterruptLine {
    const { interrupts, name: partName } = this.part;
    if (!(name in interrupts))
      throw new Error(`The descriptor of the ${partName} needs an interrupt ${name}`);
    return this.core.interruptLine(interrupts[name]);
  }

  /** By module and request, as in `UART0 rx`, `FTM0 ch3` or `ADC0`. */
  dmaRequest(name: string): DmaRequest {
    let request = this.dmaRequests.get(name);
    if (!request) this.dmaRequests.set(name, (request = new DmaRequest(this.kernel.store, name)));
    return request;
  }

  /** A signal between modules, such as a trigger. */
  wire(name: string): Net {
    let wire = this.wires.get(name);
    if (!wire) this.wires.set(name, (wire = new Net(this.kernel, `wire ${name}`)));
    return wire;
  }

  /** Clears every module, then lets each drive its outputs anew, in the order in which they were added. */
  resetModules(kind: ResetKind): void {
    for (const context of this.contexts) context.clear(kind);
    this.updateGatedClocks();
    for (const context of this.contexts) context.restart(kind);
  }

  gateOf(name: InstanceName): ClockGate | null {
    const { gate } = this.instance(name);
    if (!gate) return null;
    const [register, field] = gate;
    const { at, fields } = LAYOUTS.SIM[register];
    const mask = fieldMask((fields as Record<string, FieldLayout>)[field]);
    let cell: { value: number } | null | undefined;
    return {
      name: `SIM_${register}[${field}]`,
      open: () => (((cell ??= this.banks.get('SIM')?.cellAt(at))?.value ?? 0) & mask) !== 0,
    };
  }

  private updateGatedClocks(): void {
    this.kernel.clocks.together(() => {
      for (const { gate, source, output } of this.gatedClocks) output.follow(gate.open() ? source : null);
    });
  }
}
