import { Emitter } from './emitter';
import type { Kernel } from './kernel';
import type { Net } from './net';
import { sameValue, type Level, restoreValue, saveValue, type Wave } from './wave';

interface MuxedPin {
  readonly mux: number;
  /** The signal's output, or its wish for edges, has changed. */
  refresh(): void;
}

/** One pin that a signal can be muxed to. */
export class SignalRoute {
  constructor(
    readonly net: Net,
    /** The MUX value that selects the signal. */
    readonly alternative: number,
    private readonly pin: MuxedPin,
  ) {}

  selected(): boolean {
    return this.pin.mux === this.alternative;
  }

  refresh(): void {
    this.pin.refresh();
  }
}

/** A module's end of a pin function, such as UART0_TX. The pin mux decides which nets it reaches. */
export class PinSignal {
  /** Fires on each change of `level` while `watching`, a change of mux included. */
  readonly edge = new Emitter<[Level]>();
  /** A pin was muxed to it, or away from it. */
  readonly muxChanged = new Emitter();
  readonly routes: SignalRoute[] = [];
  /** What it reads while no pin is muxed to it. */
  idleLevel: Level = 0;
  /** Null while it is an input. */
  output: Wave | Level | null = null;
  openDrain = false;
  watching = false;
  private announced: Level = 0;

  constructor(
    kernel: Kernel,
    readonly name: string,
  ) {
    kernel.store.add(`signal ${name}`, {
      save: () => {
        const { openDrain, watching, announced } = this;
        return { output: saveValue(this.output), openDrain, watching, announced };
      },
      restore: (saved) => {
        Object.assign(this, saved, {
          output: restoreValue(saved.output, (clock) => kernel.clocks.find(clock)),
        });
      },
    });
  }

  /** The net of the first pin that is muxed to it. */
  get net(): Net | null {
    for (const route of this.routes) if (route.selected()) return route.net;
    return null;
  }

  get muxed(): boolean {
    return this.net !== null;
  }

  /** For diagnostics: how to give it a pin. */
  get muxAdvice(): string {
    const choices = this.routes.map(({ net, alternative }) => `${net.name} to ${alternative}`);
    return `Set PCR[MUX] of one of these: ${choices.join(', ')}.`;
  }

  get level(): Level {
    return this.net?.level ?? this.idleLevel;
  }

  drive(output: Wave | Level | null, openDrain = false): void {
    if (sameValue(output, this.output) && openDrain === this.openDrain) return;
    this.output = output;
    this.openDrain = openDrain;
    this.refreshPins();
  }

  /** Edges cost events: ask for them only while they matter. */
  watch(watching: boolean): void {
    if (watching === this.watching) return;
    this.watching = watching;
    this.announced = this.level;
    this.refreshPins();
  }

  /** Pins call it when the level may have changed. */
  sense(): void {
    if (!this.watching) return;
    const { level } = this;
    if (level === this.announced) return;
    this.announced = level;
    this.edge.emit(level);
  }

  private refreshPins(): void {
    for (const route of this.routes) if (route.selected()) route.refresh();
  }
}
