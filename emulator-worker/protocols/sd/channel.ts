import {
  type Clock,
  type Context,
  edgesBy,
  edgeTick,
  type Level,
  levelAt,
  nextEdge,
  type Timer,
  type Wave,
} from '../../kernel';

export interface SdLine {
  level(): Level;
  wave(): Wave | null;
  drive(value: Wave | Level | null): void;
  /** The listener hears of each new level or wave, not of a wave's own edges. */
  onChange(listener: () => void): void;
}

export interface SdChannelWiring {
  readonly lines: readonly SdLine[];
  /** Ticks at each edge of the SD clock, which rises on odd ticks. Null if edges come through `edge`. */
  clock(): Clock | null;
  sent(): void;
  /** The start of the frame that is listened for has been found, or lost again. */
  expected?(): void;
  received(frame: number[]): void;
}

export function sdClockWave(clock: Clock): Wave {
  return { clock, start: 0, first: 0, edges: [1, 2], period: 2 };
}

/** The clock behind a wave that `sdClockWave` has made. */
export function clockOfSdWave(wave: Wave | null): Clock | null {
  return wave?.period === 2 && wave.start === 0 && wave.first === 0 && wave.edges[0] === 1
    ? wave.clock
    : null;
}

const NOT_YET = -1;

/**
 * One end of the command line or the data lines. It sends on falling edges and samples on rising ones. A frame
 * goes out as waves, and comes in by reading the lines' waves ahead, so that it costs no event for each clock.
 */
export class SdChannel {
  private readonly state;
  private readonly timer: Timer;

  constructor(
    context: Context,
    name: string,
    private readonly wiring: SdChannelWiring,
  ) {
    this.state = context.keep(() => ({
      activity: 'idle' as 'idle' | 'waiting' | 'sending' | 'listening',
      width: 1,
      frame: [] as number[],
      /** The SD clock on which the frame starts; edge by edge, the place in the frame. */
      position: NOT_YET,
    }));
    this.timer = context.timer(name, () => this.proceed());
    wiring.lines.forEach((line, index) => line.onChange(() => this.readAhead(index)));
  }

  /** A start bit has come. */
  get receiving(): boolean {
    const { activity, position } = this.state;
    return (
      activity === 'listening' && position !== NOT_YET && 2 * position < (this.wiring.clock()?.ticks ?? 0)
    );
  }

  /** The clock's tick by which so many symbols of the frame will have come. Null until its start is known. */
  tickOf(symbols: number): number | null {
    const { activity, position } = this.state;
    return activity === 'listening' && position !== NOT_YET ? 2 * (position + symbols) - 1 : null;
  }

  /** A part of the frame that is coming in. */
  symbols(start: number, end: number): number[] {
    return this.state.frame.slice(start, end);
  }

  /** Leaves `pause` whole clocks free first. */
  send(frame: readonly number[], width: number, pause: number): void {
    this.stop();
    const clock = this.wiring.clock();
    const position = clock ? Math.floor(clock.ticks / 2) + 1 + pause : -pause;
    Object.assign(this.state, { activity: 'waiting', width, frame, position });
    if (clock) this.timer.at(clock, 2 * position);
  }

  /** Waits for a start bit on the first line. */
  listen(clocks: number, width: number): void {
    this.stop();
    const frame = Array<number>(clocks).fill(0);
    Object.assign(this.state, { activity: 'listening', width, frame, position: NOT_YET });
    this.readAhead(0);
  }

  stop(): void {
    const { state } = this;
    const driving = state.activity === 'sending';
    state.activity = 'idle';
    state.frame = [];
    this.timer.cancel();
    if (driving) for (const line of this.wiring.lines.slice(0, state.width)) line.drive(null);
  }

  /** For a clock that firmware makes edge by edge. */
  edge(level: Level): void {
    const { state } = this;
    const lines = this.wiring.lines.slice(0, state.width);
    if (state.activity === 'listening' && level === 1) {
      const symbol = lines.reduce((bits, line, index) => bits | (line.level() << index), 0);
      if (state.position === NOT_YET && symbol & 1) return;
      state.frame[++state.position] = symbol;
      if (state.position === state.frame.length - 1) this.proceed();
    } else if ((state.activity === 'waiting' || state.activity === 'sending') && level === 0) {
      const position = state.position++;
      if (position < 0) return;
      state.activity = 'sending';
      if (position === state.frame.length) this.proceed();
      else lines.forEach((line, index) => line.drive(((state.frame[position] >> index) & 1) as Level));
    }
  }

  private proceed(): void {
    const { activity, frame } = this.state;
    if (activity === 'waiting') return this.driveWaves();
    this.stop();
    if (activity === 'sending') this.wiring.sent();
    else this.wiring.received(frame);
  }

  private driveWaves(): void {
    const { frame, width, position } = this.state;
    const clock = this.timer.clock as Clock;
    this.state.activity = 'sending';
    this.timer.at(clock, 2 * (position + frame.length));
    this.wiring.lines.slice(0, width).forEach((line, bit) => {
      const edges: number[] = [];
      for (let index = 1; index < frame.length; index++)
        if (((frame[index] ^ frame[index - 1]) >> bit) & 1) edges.push(2 * index);
      line.drive({ clock, start: 2 * position, first: ((frame[0] >> bit) & 1) as Level, edges, period: 0 });
    });
  }

  /** Works out what the rest of the frame will be, if no driver changes again. */
  private readAhead(changed: number): void {
    const { state } = this;
    const clock = state.activity === 'listening' && changed < state.width ? this.wiring.clock() : null;
    if (!clock) return;
    const next = Math.floor((clock.ticks + 1) / 2);
    const begun = state.position !== NOT_YET && state.position < next;
    if (begun || changed !== 0) {
      if (state.position !== NOT_YET) this.sample(changed, clock, Math.max(next, state.position));
      return;
    }
    state.position = this.findStartBit(clock, next);
    this.wiring.expected?.();
    if (state.position === NOT_YET) return this.timer.cancel();
    for (let bit = 0; bit < state.width; bit++) this.sample(bit, clock, state.position);
    this.timer.at(clock, 2 * (state.position + state.frame.length) - 1);
  }

  private findStartBit(clock: Clock, from: number): number {
    const [line] = this.wiring.lines;
    const wave = line.wave();
    if (wave?.clock !== clock) return line.level() === 0 ? from : NOT_YET;
    if (levelAt(wave, 2 * from + 1) === 0) return from;
    const fall = nextEdge(wave, 2 * from + 1);
    return fall === Infinity ? NOT_YET : Math.floor(fall / 2);
  }

  private sample(bit: number, clock: Clock, from: number): void {
    const { frame, position } = this.state;
    const line = this.wiring.lines[bit];
    const shown = line.wave();
    const wave = shown?.clock === clock ? shown : null;
    let passed = wave ? edgesBy(wave, 2 * from) : 0;
    const first = wave ? wave.first : line.level();
    for (let index = from - position; index < frame.length; index++) {
      while (wave && edgeTick(wave, passed) <= 2 * (position + index) + 1) passed++;
      frame[index] = (frame[index] & ~(1 << bit)) | (((first ^ passed) & 1) << bit);
    }
  }
}
