// What the analyser, the scopes and the pin table ask and are told. Times are picoseconds since the board was made.

export type Slope = 'rise' | 'fall' | 'either';

export type DecoderSpec =
  | { kind: 'uart'; pins: { line: string }; baud: number; parity: 'none' | 'even' | 'odd' }
  | { kind: 'spi'; pins: { clock: string; data: string; select: string }; mode: number; bits: number }
  | { kind: 'i2c'; pins: { scl: string; sda: string } }
  | { kind: 'can'; pins: { line: string }; baud: number };

export interface Annotation {
  from: number;
  to: number;
  kind: 'data' | 'control' | 'error';
  /** The longest first. A band of many narrow ones has none. */
  texts: string[];
}

export interface LogicRequest {
  /** Pins, or exceptions such as `IRQ SysTick`. */
  channels: string[];
  decoders: DecoderSpec[];
  columns: number;
  span: number;
  /** The left edge, or null to follow the board. */
  start: number | null;
  /** Every decoded word keeps its text, however narrow it is drawn. */
  listsAll?: boolean;
  /** With `after`, only the first edge after that time counts. */
  trigger: { channel: string; slope: Slope; after: number | null } | null;
}

export interface LogicView {
  start: number;
  span: number;
  present: number;
  triggeredAt: number | null;
  /** A row of columns for each channel. Each is 1 for low, 2 for high or 4 for floating, or the sum of its first two. */
  levels: Uint8Array;
  /** For each decoder. Null where the view has too many edges to decode. */
  annotations: (Annotation[] | null)[];
}

export interface ScopeChannel {
  pin: string;
  /** The time constant of an RC low-pass filter, or 0 for none. */
  filter: number;
}

export interface ScopeRequest {
  channels: ScopeChannel[];
  columns: number;
  span: number;
  /** The trigger's time while the picture is held. */
  heldAt: number | null;
  trigger: { pin: string; slope: Slope; volts: number } | null;
}

/** One channel on the screen of a scope. */
export interface Trace {
  /** For each column the lowest and the highest voltage. NaN where nothing is recorded. */
  volts: Float32Array;
  min: number;
  max: number;
  /** Of the pin itself, before any filter. */
  period: number | null;
  duty: number | null;
}

export interface ScopeTrace extends Trace {
  mean: number;
}

/** A small scope chooses its own time base and trigger. */
export interface SmallTrace extends Trace {
  kind: 'logic' | 'analog';
  span: number;
  triggered: boolean;
}

export interface DeadTime {
  pins: [string, string];
  /** The level that both have in the gap. */
  idle: 'low' | 'high';
  /** The shortest gap at a change from the first to the second, and at one back. */
  gaps: [number, number];
}

export interface ScopeView {
  /** The time at the trigger's place on the screen. */
  anchor: number;
  triggered: boolean;
  traces: ScopeTrace[];
  deadTimes: DeadTime[];
}

export interface PinFacts {
  name: string;
  /** Null where the MAPBGA has no such ball. */
  ball: string | null;
  /** For each MUX value. */
  functions: string[];
}
