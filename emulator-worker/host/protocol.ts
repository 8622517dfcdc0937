// What the worker tells the page. All of it is plain data.
import type { SerialChunk } from '../instruments/byte-log';
import type { PinReadings } from '../instruments/pin-meter';
import type { SmallTrace } from '../instruments/protocol';
import type { BoardStatus } from '../simulation/status';
import type { UndoStatus } from '../simulation/undo';

export type { Conversion, CrystalSetting, DeviceSpec, PinValue, ResetCause } from '../board';
export type { Value } from '../devices';
export type { ChipChoice } from '../formats/setup';
export type { SerialChunk } from '../instruments/byte-log';
export type { PinActivity } from '../instruments/pin-meter';
export type { SmallTrace } from '../instruments/protocol';
export type { Port } from '../instruments/serial-output';
export type { DiagnosticCode } from '../kernel';
export type { Pace } from '../simulation/outbox';
export type { Stake } from '../simulation/question';
export type { DiagnosticView, PinView } from '../simulation/status';

export interface Link {
  address: string;
  /** The memories whose contents it holds, and those that are too big for it, as people would name them. */
  held: string[];
  leftOut: string[];
}

/** The part of the status that outlasts a board. */
export interface RunnerStatus extends UndoStatus {
  /** Counts the boards made, so that the page knows when to start afresh. */
  generation: number;
  /** Counts a person's changes to the wiring and the memories. */
  rewirings: number;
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
export type Status = BoardStatus & RunnerStatus;

export interface Frame extends PinReadings {
  /** The entries that have changed. A new board's first frame has them all. */
  status: Partial<Status>;
  seconds: number;
  /** In picoseconds: the moments that can be reached, and the board's own. */
  history: { start: bigint; end: bigint; present: bigint };
  speed: number | null;
  /** By pin. */
  traces: Map<string, SmallTrace>;
  serial: SerialChunk[];
}
