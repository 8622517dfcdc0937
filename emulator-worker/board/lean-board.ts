import type { Chip } from '../chip/chip';
import type { CrystalSetting } from '../chip/system';
import { type CoreRegisterName, readCoreRegister } from '../cpu';
import type { Contents, Picture, Value } from '../devices';
import { Monitors, type StackUse } from '../diagnose';
import { type Firmware, type FirmwareSymbol, placeFirmware, readFirmware } from '../firmware';
import type { DebugInfo } from '../firmware/dwarf';
import {
  BUS_ERROR,
  type ClockTree,
  Context,
  type Diagnostic,
  Emitter,
  EPOCH,
  hex,
  type Kernel,
  type Measurement,
  type Net,
  type Scheduler,
  type Snapshot,
} from '../kernel';
import { memoriesOf, type Part } from '../parts';
import {
  Attachments,
  checkPinValue,
  type DeviceState,
  type PinValue,
  type SavedAttachments,
} from './attachments';
import { chooseChip, type Reasons } from './auto';
import { type ChipStatus, chipStatus, type Processor, type Resets, type UartState } from './chip-views';
import { BoardError, quoted } from './errors';
import { type Input, InputLog, InputSchedule, toPicoseconds } from './inputs';
import type { Kit } from './kit';
import { peekMemory } from './memory-access';
import { pinName } from './names';
import { type BoardOptions, checkOptions } from './options';
import { performInput } from './perform';
import { type PinState, pinStates } from './pin-states';
import { makeReport, type Report } from './report';
import type { Wiring } from './wiring';
import { checkWiringOf } from './wiring-check';

const BOARD_SNAPSHOT_VERSION = 1;

export interface BoardSnapshot {
  readonly version: number;
  readonly part: string;
  readonly attachments: SavedAttachments;
  readonly inputCount: number;
  readonly state: Snapshot;
}

/** A programmed chip and what is attached to it. Throws FirmwareError or BoardError for what it cannot use. */
export class LeanBoard {
  /** For `board/`, `diagnose/` and tests. All others use the members below. */
  readonly chip: Chip;
  readonly part: Part;
  firmware: Firmware;
  /** Sentences for the user about anything unusual in how the firmware was loaded. */
  readonly notes: readonly string[];
  /** What the board was made with. The inputs lead on from there. */
  readonly origin: { readonly crystal: CrystalSetting; readonly wiring: Wiring };
  /** No debugger is attached. */
  readonly standAlone: boolean;
  /** Why `auto` chose the part, and the crystal in `crystalHz`. */
  readonly reasons: Reasons;
  readonly processor: Processor;
  /** By number. */
  readonly uarts: readonly UartState[];
  readonly resets: Resets;
  readonly scheduler: Scheduler;
  readonly clocks: ClockTree;
  readonly inputs = new InputLog();
  /** Fires as each byte leaves a UART. */
  readonly serial = new Emitter<[uart: number, byte: number]>();
  /** Semihosting's console. */
  readonly printed: Emitter<[bytes: Uint8Array]>;
  /** The firmware reads that console, and finds it empty. */
  readonly consoleInputWanted: Emitter;
  /** Bytes written to a stimulus port of the ITM. */
  readonly traced: Emitter<[port: number, bytes: Uint8Array]>;
  /** Fires the first time that each diagnostic is raised. Those of power-on are already in `diagnostics`. */
  readonly diagnosed: Emitter<[Diagnostic]>;
  readonly diagnosedAgain: Emitter<[Diagnostic]>;

  private readonly kernel: Kernel;
  private readonly attachments: Attachments;
  private readonly schedule: InputSchedule;
  private readonly monitors: Monitors;
  private file: Uint8Array;
  private parsedDebugInfo: DebugInfo | null = null;
  private running = false;
  private stopping = false;

  constructor(
    given: BoardOptions,
    private readonly kit: Readonly<Kit>,
  ) {
    const { firmware, wiring, checkUninitialized, ...options } = checkOptions(given, kit.deviceTypes);
    this.origin = { crystal: options.crystal, wiring };
    this.standAlone = options.standAlone;
    this.firmware = readFirmware(firmware);
    const { chip, image, reasons } = chooseChip(this.firmware, options);
    const kernel = (this.kernel = chip.kernel);
    this.part = chip.fabric.part;
    this.reasons = reasons;
    this.notes = image.notes;
    this.chip = chip;
    this.processor = chip.core;
    this.uarts = chip.uarts;
    this.scheduler = kernel.scheduler;
    this.clocks = kernel.clocks;
    this.resets = chip.resets;
    this.consoleInputWanted = chip.core.semihosting.inputWanted;
    this.diagnosedAgain = kernel.diagnostics.repeated;
    this.printed = this.chip.core.printed;
    this.traced = this.chip.core.traced;
    this.file = firmware;
    this.monitors = new Monitors(this, { image, checkUninitialized });
    this.diagnosed = kernel.diagnostics.raised;
    this.chip.uarts.forEach((uart, number) => uart.transmitted.on((byte) => this.serial.emit(number, byte)));
    this.attachments = new Attachments(kernel, this.chip.fabric.pins, kit);
    this.schedule = new InputSchedule(kernel, (input) => this.perform(input));
    this.perform({ kind: 'wiring', wiring });
  }

  /** Virtual time since the board was made. */
  get seconds(): number {
    return this.kernel.scheduler.seconds;
  }

  get picoseconds(): bigint {
    return this.kernel.scheduler.picoseconds;
  }

  /** The status of a semihosting exit. Time then stands still until a reset. */
  get exitStatus(): number | null {
    return this.chip.core.exitStatus;
  }

  get diagnostics(): readonly Diagnostic[] {
    return this.kernel.diagnostics.all;
  }

  /** What the firmware file's DWARF says. It is read when first needed. Only the monitors may ask before the kit is full. */
  get debugInfo(): DebugInfo {
    return (this.parsedDebugInfo ??= this.kit.readDebugInfo(this.file)) as DebugInfo;
  }

  /** The main stack's high-water mark since power-on, or null until it is first used. */
  get mainStack(): StackUse | null {
    return this.monitors.mainStack;
  }

  /** With each slider where it now stands. */
  get wiring(): Wiring {
    return this.attachments.wiring;
  }

  /** Lets virtual time pass. Returns early if the firmware exits, or if a listener calls `stop`. */
  run(seconds: number): void {
    this.runUntil(this.picoseconds + toPicoseconds(seconds));
  }

  /** As `run`, up to a value of `picoseconds`. */
  runUntil(end: bigint): void {
    if (this.running) throw new Error('A listener cannot run the board');
    this.running = true;
    this.stopping = false;
    try {
      while (this.picoseconds < end && !this.stopping && this.exitStatus === null) {
        this.chip.run(Math.min(Number(end - this.picoseconds), EPOCH));
      }
    } finally {
      this.running = false;
    }
  }

  /** For listeners: ends the present `run` after this instruction or event. */
  stop(): void {
    if (!this.running) return;
    this.stopping = true;
    this.chip.stop();
  }

  /** A pulse on the reset pin. */
  reset(): void {
    this.apply({ kind: 'reset' });
  }

  powerCycle(): void {
    this.apply({ kind: 'power-cycle' });
  }

  /** Drives a pin from outside: now, or when `seconds` reaches `atSeconds`. */
  setPin(name: string, value: PinValue, atSeconds?: number): void {
    const input: Input = { kind: 'pin', pin: this.net(pinName(name)).name, value: checkPinValue(value) };
    this.apply(
      atSeconds === undefined ? input : { kind: 'schedule', picoseconds: toPicoseconds(atSeconds), input },
    );
  }

  setControl(deviceId: string, control: string, value: Value): void {
    this.apply({ kind: 'control', ...this.attachments.checkControl(deviceId, control, value) });
  }

  /** The bytes wait until the UART's receiver is on, then arrive at its baud rate. */
  sendSerial(uart: number, bytes: Uint8Array): void {
    if (!this.chip.uarts[uart]) throw new BoardError(`The chip has no UART ${quoted(uart)}.`);
    this.apply({ kind: 'serial', uart, bytes: new Uint8Array(bytes) });
  }

  /** Input for semihosting's console. Null ends it. */
  sendConsole(bytes: Uint8Array | null): void {
    this.apply({ kind: 'console', bytes: bytes && new Uint8Array(bytes) });
  }

  /** A device that the new wiring leaves as it is keeps its state. */
  setWiring(wiring: Wiring): void {
    this.apply({ kind: 'wiring', wiring: checkWiringOf(this.kit.deviceTypes, wiring) });
  }

  /** Performs and logs an input that has been checked, such as one from a log. One that is refused is not logged. */
  apply(input: Input): void {
    this.perform(input);
    this.inputs.add({ picoseconds: this.picoseconds, input });
  }

  /** From pin 1. `forced` is what `setPin` holds the pin at. */
  pins(): (PinState & { forced: PinValue })[] {
    return pinStates(this.chip).map((pin) =>
      Object.assign(pin, { forced: this.attachments.forced(pin.name) }),
    );
  }

  /** By the pin's name, or by one of its analog or wake-up functions. */
  net(pin: string): Net {
    const { pins } = this.chip.fabric;
    const net = pins.find(pin) ?? pins.find(pinName(pin));
    if (!net) throw new BoardError(`The ${this.part.name} has no pin ${quoted(pin)}.`);
    return net;
  }

  /** PCR[MUX], an index into the pin's `functions`, where 0 is analog. Null for a pin that has no PCR. */
  muxOf(pin: string): number | null {
    return this.chip.pads.get(pin)?.pcr.MUX ?? null;
  }

  measure(pin: string): Measurement {
    return this.net(pin).measure();
  }

  /** The crystal in use, or null for none. */
  get crystalHz(): number | null {
    return this.chip.system.crystalHz;
  }

  chipStatus(): ChipStatus {
    return chipStatus(this.chip);
  }

  /** For something outside the chip that needs timers or drivers. What it makes is part of each snapshot. */
  context(name: string): Context {
    return new Context(this.kernel, name);
  }

  devices(): DeviceState[] {
    return this.attachments.states();
  }

  isDisplay(deviceId: string): boolean {
    return this.attachments.device(deviceId).picture !== undefined;
  }

  /** What a display shows. */
  picture(deviceId: string): Picture {
    const picture = this.attachments.device(deviceId).picture?.();
    if (!picture) throw new BoardError(`The device ${quoted(deviceId)} is not a display.`);
    return picture;
  }

  /** What a memory device holds, or null for any other device. */
  contents(deviceId: string): Omit<Contents, 'write'> | null {
    return this.attachments.device(deviceId).contents ?? null;
  }

  /** The log takes the image without its erased end, which is most of a card. */
  setContents(deviceId: string, image: Uint8Array): void {
    const contents = this.contents(deviceId);
    if (!contents) throw new BoardError(`The device ${quoted(deviceId)} is not a memory.`);
    const input = { kind: 'contents', device: deviceId, bytes: image } as const;
    this.perform(input);
    this.inputs.add({ picoseconds: this.picoseconds, input: { ...input, bytes: contents.readUsed() } });
  }

  report(): Report {
    const { wiring, sources } = this.attachments.save();
    return makeReport(
      this.chip,
      new Set([...sources, ...wiring.devices.flatMap(({ pins }) => Object.values(pins))]),
    );
  }

  symbol(name: string): FirmwareSymbol | undefined {
    return this.firmware.symbols.find((symbol) => symbol.name === name);
  }

  /** The function or variable that holds the address. */
  symbolAt(address: number): FirmwareSymbol | undefined {
    return this.firmware.symbols.findLast(
      (symbol) => address >= symbol.address && address < symbol.address + symbol.size,
    );
  }

  /** A debugger's read: it has no side effect, and no clock gate is in its way. */
  readMemory(address: number, length: number): Uint8Array {
    const bytes = this.peekMemory(address, length);
    if (bytes.length < length)
      throw new BoardError(`The chip has nothing at ${hex(address + bytes.length)}.`);
    return bytes;
  }

  /** As `readMemory`, but it stops short where the chip has nothing. */
  peekMemory(address: number, length: number): Uint8Array {
    return peekMemory(this.chip, address, length);
  }

  /** As `readMemory`, for 1, 2 or 4 bytes. Null where the chip has nothing. */
  peek(address: number, size: number): number | null {
    const value = this.chip.fabric.bus.peek(address, size);
    return value === BUS_ERROR ? null : value;
  }

  /** A debugger's write. Flash is programmed; a register takes it as it would from the core. */
  writeMemory(address: number, bytes: Uint8Array): void {
    this.readMemory(address, bytes.length);
    this.apply({ kind: 'memory', address, bytes: new Uint8Array(bytes) });
  }

  /** For a debugger that has loaded another image: takes its symbols and vector table. No replay reaches back past this. */
  adoptFirmware(file: Uint8Array): void {
    const firmware = readFirmware(file);
    const { name: partName } = this.part;
    this.chip.resets.program(placeFirmware(firmware, { partName, memories: memoriesOf(this.part) }));
    [this.firmware, this.file, this.parsedDebugInfo] = [firmware, file, null];
    this.monitors.readSymbols(firmware);
    this.inputs.cut();
  }

  readRegister(name: CoreRegisterName): number {
    return readCoreRegister(this.chip.core.state, name);
  }

  writeRegister(name: CoreRegisterName, value: number): void {
    this.apply({ kind: 'register', name, value });
  }

  /** The 32 bits at an address, or at a symbol. */
  readWord(place: number | string): number {
    const address = typeof place === 'number' ? place : this.symbol(place)?.address;
    if (address === undefined) throw new BoardError(`The firmware has no symbol ${quoted(place)}.`);
    return new DataView(this.readMemory(address, 4).buffer).getUint32(0, true);
  }

  /** Call it between runs. */
  save(): BoardSnapshot {
    return {
      version: BOARD_SNAPSHOT_VERSION,
      part: this.part.name,
      attachments: this.attachments.save(),
      inputCount: this.inputs.count,
      state: this.kernel.store.save(),
    };
  }

  /** Takes a snapshot of a board with the same options. Later inputs leave the log. */
  restore({ version, part, attachments, inputCount, state }: BoardSnapshot): void {
    if (version !== BOARD_SNAPSHOT_VERSION) {
      throw new BoardError(
        `The snapshot has version ${version}; this release reads version ${BOARD_SNAPSHOT_VERSION}.`,
      );
    }
    if (part !== this.part.name)
      throw new BoardError(`The snapshot is of an ${part}, not an ${this.part.name}.`);
    this.attachments.restore(attachments);
    this.kernel.store.restore(state);
    this.inputs.rewind(inputCount);
  }

  private perform(input: Input): void {
    const { chip, attachments, monitors, schedule, running } = this;
    performInput(input, { chip, attachments, monitors, schedule, running });
  }
}
