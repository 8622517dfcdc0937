import { type Board, type DeviceSpec, type Kit, LeanBoard, PART_NAMES, selfWiring } from '../board';
import { toPicoseconds, toSeconds } from '../board/inputs';
import { chipInputs, copyOfChip, restoreStored, type Stored, type StoredChip } from '../board/stored';
import type { History } from '../debug/history';
import { sampleCount } from '../devices/generator/samples';
import type { Project } from '../formats/project/files';
import type { Setup } from '../formats/setup';
import { PinMeter } from '../instruments/pin-meter';
import { SmallScopes } from '../instruments/small-scopes';
import { formatSeconds } from '../kernel';
import { freeId } from './devices/free-id';
import { DiagnosticLog } from './diagnostic-log';
import { forcedPins, LatestState } from './latest-state';
import { Presses } from './presses';
import { Question } from './question';
import { Simulation } from './simulation';
import type { BoardStatus, PinView } from './status';
import { Terminals } from './terminals';

/** The board joins these to one rail. */
const SUPPLY_PINS = ['VDD', 'VDDA', 'VREFH'];
/** The board would put one of these straight back on a pin that it was taken from. */
const SELF_WIRED_TYPES = ['led', 'button', 'slider'];

const ANALOG_INPUT = /^(ADC\d_|PGA\d_|CMP\d_IN)/;

function withoutSamples(spec: DeviceSpec): DeviceSpec {
  return typeof spec.samples === 'string' ? { ...spec, samples: sampleCount(spec.samples) } : spec;
}

export interface OpenBoardOptions {
  /** The wall clock. It only paces the history's checkpoints. */
  readonly now: () => number;
  readonly kit: Kit;
  readonly checkUninitialized: boolean;
  readonly standAlone?: boolean;
  readonly stored?: Stored;
  /** Does what a link needs done before the board starts. */
  readonly prepare?: (board: Board) => void;
}

/** A simulation as a person has it open: with its terminals and scopes, and all that is kept in a project. */
export class OpenBoard {
  readonly simulation: Simulation;
  readonly board: Board;
  readonly history: History;
  readonly diagnostics: DiagnosticLog;
  readonly terminals: Terminals;
  readonly scopes: SmallScopes;
  readonly meter: PinMeter;
  readonly presses: Presses;
  /** The chip as the firmware file alone leaves it. */
  readonly programmed: StoredChip;
  /** It goes on with the program of the board before: a rebuild, another part or another crystal. */
  rebuilt = false;
  /** Where a person has taken a device away, and the board adds none by itself. */
  barePins: readonly string[];
  private readonly latest: LatestState;

  constructor(
    readonly firmware: Uint8Array,
    private readonly initial: Setup,
    { now, kit, stored, prepare, ...checks }: OpenBoardOptions,
  ) {
    const { part, crystal, wiring, pins, scopes, barePins = [] } = initial;
    const board = (this.board = new LeanBoard({ firmware, part, crystal, wiring, ...checks }, kit));
    this.barePins = barePins;
    this.programmed = copyOfChip(board);
    if (stored) restoreStored(board, stored);
    prepare?.(board);
    for (const [pin, value] of Object.entries(pins)) board.setPin(pin, value);
    const simulation = (this.simulation = new Simulation(board));
    const history = (this.history = simulation.keepHistory(now));
    this.diagnostics = new DiagnosticLog(board, history);
    this.terminals = new Terminals(board, history, simulation.serial);
    this.scopes = new SmallScopes(board, history);
    this.meter = new PinMeter(board);
    this.presses = new Presses(board, history);
    this.latest = new LatestState(board, history);
    for (const pin of scopes) this.scopes.set(pin, true);
  }

  /** At the board's present moment. */
  get setup(): Setup {
    const { board, barePins } = this;
    return {
      ...this.initial,
      wiring: board.wiring,
      pins: forcedPins(board),
      scopes: this.scopes.pins,
      barePins: barePins.length > 0 ? barePins : undefined,
    };
  }

  /** At the latest moment, wherever the board is. */
  get project(): Project {
    const { wiring, pins, chip, memories } = this.latest.read();
    return { firmware: this.firmware, setup: { ...this.setup, wiring, pins }, stored: { chip, memories } };
  }

  /** The firmware has stored something in the chip's flash or EEPROM. */
  get chipWritten(): boolean {
    return chipInputs(this.programmed, this.latest.read().chip).length > 0;
  }

  /** Call it before an input that a person makes, which in the past would drop the future. */
  requirePresent(): void {
    const { board, history } = this;
    if (!history.replaying) return;
    const [present, end] = [board.picoseconds, history.end].map((time) => formatSeconds(toSeconds(time)));
    throw new Question('future', `The board is at ${present}, and its recording goes on to ${end}.`);
  }

  run(seconds: number): void {
    this.simulation.runUntil(this.board.picoseconds + toPicoseconds(seconds));
    this.presses.endDue();
    this.terminals.feed();
  }

  setSupply(volts: number): void {
    for (const pin of SUPPLY_PINS) this.board.setPin(pin, { volts });
  }

  addGenerator(pin: string): void {
    const { devices } = this.board.wiring;
    this.rewire([...devices, { id: freeId(`generator-${pin}`, devices), type: 'generator', pins: { pin } }]);
    this.board.setPin(pin, 'z');
    this.scopes.set(pin, true);
  }

  removeDevice(id: string): void {
    const { devices } = this.board.wiring;
    const device = devices.find((other) => other.id === id);
    this.rewire(devices.filter((other) => other !== device));
    if (device?.type === 'generator') this.scopes.set(device.pins.pin, false);
    if (device && SELF_WIRED_TYPES.includes(device.type))
      this.barePins = [...new Set([...this.barePins, device.pins.pin])];
  }

  /** Adds the instruments that the firmware's use of the chip calls for. */
  wireItself(): void {
    const { wiring } = this.board;
    const { devices: wanted, scopes, terminals } = selfWiring(this.board);
    const devices = wanted.filter(({ pins }) => !this.barePins.includes(pins.pin));
    if (devices.length > 0 && !this.history.replaying) this.rewire([...wiring.devices, ...devices]);
    for (const uart of terminals) this.terminals.open(uart);
    this.scopes.offer(
      scopes,
      (pin) =>
        pin in this.setup.pins ||
        wiring.devices.some((device) => device.pins.pin === pin && device.volts !== null),
    );
  }

  status(): BoardStatus {
    const { board, initial } = this;
    return {
      ...board.chipStatus(),
      name: initial.name,
      part: initial.part,
      partName: board.part.name,
      partNames: PART_NAMES,
      reasons: board.reasons,
      crystal: initial.crystal,
      engine: board.processor.engine,
      inThePast: this.history.replaying,
      exitStatus: board.exitStatus,
      pins: this.pinViews(),
      devices: board.wiring.devices.map(withoutSamples),
      scopes: this.scopes.pins,
      terminals: this.terminals.list(),
      notes: board.notes,
      diagnostics: this.diagnostics.list(),
    };
  }

  private pinViews(): PinView[] {
    return this.board.pins().map((pin, index) => {
      const { number, name, kind, direction, pull, used, forced } = pin;
      const { functions } = this.board.part.pins[index];
      const analogInputs = functions[0].filter((use) => ANALOG_INPUT.test(use));
      return { number, name, kind, direction, function: pin.function, pull, used, forced, analogInputs };
    });
  }

  rewire(devices: DeviceSpec[]): void {
    this.board.setWiring({ ...this.board.wiring, devices });
  }
}
