// Chapter 20, the DMA multiplexer.
import { type Context, type DmaRequest, Emitter, type Net } from '../../kernel';
import { DMAMUX_LAYOUT } from '../layouts/dmamux.generated';

/** Null for a reserved slot. */
export type DmaSource = DmaRequest | 'always' | null;

export interface DmaMuxWiring {
  readonly slots: readonly DmaSource[];
  /** The periodic triggers of the first channels. */
  readonly triggers: readonly Net[];
}

export class DmaMux {
  /** Gives one bit for each channel that requests service. */
  readonly requested = new Emitter<[channels: number]>();
  readonly configs;
  private readonly state;
  /** The channels that have a source. */
  private routed: { channel: number; source: DmaRequest | 'always'; periodic: boolean }[] = [];

  constructor(
    context: Context,
    private readonly wiring: DmaMuxWiring,
  ) {
    const configs = (this.configs = context.bank(DMAMUX_LAYOUT).registers.CHCFGn);
    /** `triggered` has the channels whose request has met a trigger, and has not been served since. */
    this.state = context.keep(() => ({ triggered: 0, requests: 0 }));
    const watchers = wiring.triggers.map((net, channel) =>
      context.watcher(net, (level) => {
        if (level === 0) return;
        this.state.triggered |= 1 << channel;
        this.update();
      }),
    );
    const configure = (): void => {
      this.route();
      watchers.forEach((watcher, channel) => watcher.enable(this.periodic(channel)));
      this.update();
    };
    for (const config of configs) config.onWrite(configure);
    const update = (): void => this.update();
    for (const source of wiring.slots) if (source !== 'always') source?.changed.on(update);
    context.onReset(configure);
    context.onRestore(() => this.route());
  }

  /** The channel has run a minor loop for its request. */
  acknowledge(channel: number): void {
    const source = this.sourceOf(channel);
    if (source !== 'always') source?.done.emit();
    if (!(this.state.triggered & (1 << channel))) return;
    this.state.triggered &= ~(1 << channel);
    this.update();
  }

  private sourceOf(channel: number): DmaSource {
    const config = this.configs[channel];
    return config.ENBL ? this.wiring.slots[config.SOURCE] : null;
  }

  private periodic(channel: number): boolean {
    const config = this.configs[channel];
    return channel < this.wiring.triggers.length && config.ENBL === 1 && config.TRIG === 1;
  }

  private route(): void {
    this.routed = this.configs.flatMap((_, channel) => {
      const source = this.sourceOf(channel);
      return source ? { channel, source, periodic: this.periodic(channel) } : [];
    });
  }

  private update(): void {
    const { state } = this;
    let asserted = 0;
    let periodic = 0;
    for (const route of this.routed) {
      if (route.source !== 'always' && !route.source.asserted) continue;
      asserted |= 1 << route.channel;
      if (route.periodic) periodic |= 1 << route.channel;
    }
    state.triggered &= periodic;
    const requests = (asserted & ~periodic) | state.triggered;
    if (requests === state.requests) return;
    state.requests = requests;
    this.requested.emit(requests);
  }
}
