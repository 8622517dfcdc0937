// Chapter 45, UART: the receiver's source, its inversion, the edge detector and the infrared decoder.
import {
  type Context,
  Emitter,
  type Level,
  type Net,
  type PinSignal,
  type Timer,
  type Watcher,
} from '../../kernel';
import { idleLevel } from './frame';
import type { Settings } from './settings';
import type { Selection } from './transmit-line';

export interface ReceiveLineWiring {
  readonly rx: PinSignal;
  readonly tx: PinSignal;
  readonly loop: Net;
  readonly comparators: Selection;
}

export class ReceiveLine {
  /** The decoded level has changed: 1 is idle. */
  readonly edge = new Emitter<[Level]>();
  /** The line has left its idle level. */
  readonly activeEdge = new Emitter();
  /** Every pin that the receiver can listen to. */
  readonly pins: readonly Net[];
  private readonly watchers = new Map<Net, Watcher>();
  private readonly stretch: Timer;
  private readonly state;

  constructor(
    context: Context,
    private readonly settings: Settings,
    private readonly wiring: ReceiveLineWiring,
  ) {
    const { rx, tx, loop, comparators } = wiring;
    this.state = context.keep(() => ({ listening: false, muted: false, active: false, level: 1 as Level }));
    this.stretch = context.timer('infrared', () => this.announce(1));
    this.pins = [...rx.routes, ...tx.routes].map(({ net }) => net);
    for (const net of [...this.pins, loop, ...comparators.nets]) {
      const watcher = context.watcher(net, () => this.sense());
      this.watchers.set(net, watcher);
      // Between floating and low there is no edge.
      const changed = (): void => void (watcher.active && this.sense());
      if (this.pins.includes(net)) net.whileSensed(changed);
      else net.changed.on(changed);
    }
    rx.muxChanged.on(() => this.refresh());
    tx.muxChanged.on(() => this.refresh());
  }

  get source(): Net | null {
    const { settings, wiring } = this;
    if (settings.looped) return wiring.loop;
    return settings.singleWire ? wiring.tx.net : (wiring.comparators.selected() ?? wiring.rx.net);
  }

  /** Shuts the source out, while the console hands a frame straight to the receiver. */
  mute(muted: boolean): void {
    this.state.muted = muted;
    this.refresh();
  }

  refresh(): void {
    const { state } = this;
    const { BDH, C2 } = this.settings.registers;
    const wasListening = state.listening;
    state.listening = !state.muted && (C2.RE === 1 || BDH.RXEDGIE === 1);
    const source = state.listening ? this.source : null;
    if (state.listening && !wasListening) {
      state.active = this.isActive();
      state.level = state.active ? 0 : 1;
    }
    for (const [net, watcher] of this.watchers) watcher.enable(net === source);
    this.sense();
  }

  /** A line that nothing drives counts as idle. */
  isActive(): boolean {
    const { source } = this;
    return source !== null && source.level !== idleLevel(this.settings.receiveCoding) && !source.floating;
  }

  private sense(): void {
    const { state, settings } = this;
    if (!state.listening || this.isActive() === state.active) return;
    state.active = !state.active;
    if (state.active) this.activeEdge.emit();
    if (settings.registers.IR.IREN === 0) {
      this.announce(state.active ? 0 : 1);
    } else if (state.active) {
      this.stretch.afterTicks(settings.clock, Math.ceil(settings.divisor / 2));
      this.announce(0);
    } else if (!this.stretch.armed) {
      this.announce(1);
    }
  }

  private announce(level: Level): void {
    if (level === this.state.level) return;
    this.state.level = level;
    this.edge.emit(level);
  }
}
