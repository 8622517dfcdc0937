// What the worker tells the page's debugger. All of it is plain data.
import type { StackUse } from '../../board';
import type { CoreRegisterName, WatchKind } from '../../cpu';
import type { CodePlace, InspectedValue, StackFrame } from '../../debug/inspect';
import type { InterruptProfile, Profile } from '../../debug/profiler';
import type { DiagnosticCode } from '../../kernel';

export type { ListingLine } from '../../debug/inspect';
export type { StepKind } from '../../debug/stepper';
export type { CoreRegisterName, StackFrame, WatchKind };

export type Place = CodePlace & { address: number };

export type PointSpec =
  | { kind: 'line'; file: string; line: number }
  | { kind: 'function'; name: string }
  | { kind: 'address'; address: number }
  | { kind: 'watch'; expression: string; access: WatchKind; frame: number };

/** A point as it is kept with a board. */
export interface KeptPoint {
  spec: PointSpec;
  title: string;
  enabled: boolean;
  /** It was set in an earlier build, and could not be followed from there. */
  lost: boolean;
}

export interface KeptPoints {
  /** The checksum of the firmware file that they were set in. */
  build: number;
  points: KeptPoint[];
  pauseOn: string[];
}

export interface BuildView {
  /** It stays through a rebuild, and grows with any other firmware. */
  program: number;
  checksum: number;
  /** The source files that the debug data names. */
  files: readonly string[];
}

/** What a source file must have where, to be the one that the firmware was built from. */
export interface Landmarks {
  functions: [line: number, name: string][];
  code: [line: number, columns: number[]][];
}

export interface MemoryCell {
  address: number;
  size: number;
  /** Null where the chip has nothing. */
  value: number | null;
  register: string | null;
}

/** A breakpoint or a watchpoint. */
export interface PointView {
  id: number;
  title: string;
  /** `break`, or what a watchpoint stops at. */
  trigger: 'break' | WatchKind;
  enabled: boolean;
  /** Where a breakpoint lies. */
  places: Place[];
  /** Why it has no place in a rebuilt firmware. */
  problem: string | null;
}

export interface DebugState {
  /** A sentence on why the board stands here. */
  stop: string | null;
  /** A sentence on a step that has not ended yet. */
  stepping: string | null;
  /** Empty while the board runs. */
  stack: (StackFrame & { exceptionName: string })[];
  /** What to show until the board first stops. */
  home: Place;
  points: PointView[];
  /** Every code of diagnostic, and whether it pauses the board. */
  checks: [code: DiagnosticCode, pauses: boolean][];
  /** What could not be read of the debug data. */
  problems: readonly string[];
}

export type ValueRoots =
  | { kind: 'locals' }
  | { kind: 'globals'; filter: string }
  | { kind: 'watches'; expressions: string[] }
  | { kind: 'module'; name: string };

export interface ValueRow extends InspectedValue {
  /** Names the row in its tree. */
  path: string;
  depth: number;
}

export interface ModuleView {
  name: string;
  /** The bit that must be set for it to answer, while that is clear. */
  closedGate: string | null;
}

export interface ExceptionView {
  exception: number;
  name: string;
  priority: number;
  enabled: boolean;
  pending: boolean;
  active: boolean;
  asserted: boolean;
  handler: Place;
}

export type { ClockView } from '../../board/debug-views';

export interface ProfileView extends Omit<Profile, 'interrupts'> {
  recording: boolean;
  interrupts: (InterruptProfile & { name: string })[];
  mainStack: StackUse | null;
}
