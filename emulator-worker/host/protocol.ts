// What the worker tells the page. All of it is plain data.
import type { DeviceSpec, PinState, PinValue, Wiring } from '../board';
import type { Conversion } from '../chip/analog';
import type { PowerMode } from '../chip/power-state';
import type { ResetCause } from '../chip/reset-sequencer';
import type { Reasons } from '../board/auto';
import type { CrystalSetting } from '../chip/system';
import type { EngineName } from '../cpu';
import type { Diagnostic, DiagnosticCode } from '../kernel';
import type { Taken } from './byte-log';

export type { Value } from '../devices';
export type { Pace } from './outbox';
export type { Stake } from './question';
export type { Conversion, CrystalSetting, DeviceSpec, DiagnosticCode, PinValue, ResetCause };

export const MAX_NAME_LENGTH = 200;

export interface ChipChoice {
  part: string;
  crystal: CrystalSetting;
}

/** All that a link holds beside the firmware. */
export interface Setup extends ChipChoice {
  name: string;
  wiring: Wiring;
  /** What is put on pins from outside, supplies included. */
  pins: Record<string, PinValue>;
  scopes: string[];
  /** Pins on which the board wires nothing by itself. */
  barePins?: readonly string[];
}

export interface Link {
  address: string;
  /** The memories whose contents it holds, and those that are too big for it, as people would name them. */
  held: string[];
  leftOut: string[];
}

export type PinView = Pick<
  PinState,
  'number' | 'name' | 'kind' | 'direction' | 'function' | 'pull' | 'used'
> & {
  forced: PinValue;
  /** Its ADC, comparator and amplifier inputs. */
  analogInputs: string[];
};

/** A UART's number, the debugger's console, or the stimulus ports of the ITM. */
export type Port = number | 'semihosting' | 'itm';

export interface DiagnosticView extends Diagnostic {
  /** The function that holds `pc`, where the firmware has symbols. */
  symbol: string | null;
  /** The board has gone back to before it. */
  ahead: boolean;
}

/** The part of the status that outlasts a board. */
export interface RunnerStatus {
  /** Counts the boards made, so that the page knows when to start afresh. */
  generation: number;
  /** Counts a person's changes to the wiring and the memories. */
  rewirings: number;
  /** The last of those changes, and the last one that was undone. */
  undoable: { id: number; text: string; loses: boolean } | null;
  redoable: string | null;
  running: boolean;
  /** The speed asked for. */
  rate: number;
  /** The virtual seconds at which a link's replay will end, while it is under way. */
  replayingTo: number | null;
  checkUninitialized: boolean;
  /** Set when the emulator itself has failed. */
  failure: string | null;
}

/** What changes seldom enough for React to lay it out. */
export interface Status extends ChipChoice, RunnerStatus {
  name: string;
  partName: string;
  partNames: readonly string[];
  crystalHz: number | null;
  /** Why `auto` chose each. */
  reasons: Reasons;
  engine: EngineName;
  /** The board is at an earlier moment than the latest. */
  inThePast: boolean;
  exitStatus: number | null;
  coreHz: number;
  powerMode: PowerMode;
  lastReset: { cause: ResetCause; count: number };
  supplyVolts: number;
  pins: PinView[];
  /** A generator's `samples` is replaced by their number. */
  devices: DeviceSpec[];
  conversions: Record<string, Conversion>;
  scopes: string[];
  /** `waiting` counts the bytes of a paste or a file that the board has yet to get. */
  terminals: { port: Port; baud: number; waiting: number }[];
  notes: readonly string[];
  diagnostics: DiagnosticView[];
}

export type PinActivity = 'low' | 'high' | 'toggling' | 'floating';

export interface Trace {
  kind: 'logic' | 'analog';
  /** Seconds from the screen's left edge to its right. */
  span: number;
  /** Where the trigger lies, as a share of the span. Null while the trace rolls. */
  trigger: number | null;
  /** Pairs: a share of the span, and the volts that hold from there on. */
  points: Float32Array;
  hz: number | null;
  duty: number | null;
  minVolts: number;
  maxVolts: number;
}

export interface SerialChunk extends Taken {
  port: Port;
}

export interface Frame {
  /** The entries that have changed. A new board's first frame has them all. */
  status: Partial<Status>;
  seconds: number;
  /** In picoseconds: the moments that can be reached, and the board's own. */
  history: { start: bigint; end: bigint; present: bigint };
  speed: number | null;
  /** From pin 1. */
  activity: PinActivity[];
  volts: Float32Array;
  /** By LED id: the share of the time since the last frame that it was lit. */
  brightness: Map<string, number>;
  /** By pin. */
  traces: Map<string, Trace>;
  serial: SerialChunk[];
}
