// dma-unrouted: a module's request that stands, and that the DMA has never served.
import { type Context, type DmaRequest, MILLISECOND, type Timer } from '../../kernel';
import type { DmaRegisters } from './descriptor';
import type { DmaMux, DmaSource } from './mux';

const LOOK_INTERVAL = 100 * MILLISECOND;
/** Set-up may come in any order, and a channel that is ready may be started much later. */
const LOOKS = { unrouted: 3, notStarted: 11 };
/** In place of a count of looks. */
const SERVED = -1;

export interface UnheardWiring {
  readonly slots: readonly DmaSource[];
  readonly configs: DmaMux['configs'];
  readonly dma: DmaRegisters;
}

export class UnheardRequests {
  private readonly state;
  private readonly timer: Timer;
  private readonly requests: { slot: number; request: DmaRequest }[];

  constructor(
    private readonly context: Context,
    private readonly wiring: UnheardWiring,
  ) {
    /** By slot: how many looks in a row have found the request standing. */
    const state = (this.state = context.keep(() => ({ looks: new Int8Array(wiring.slots.length) })));
    this.timer = context.timer('look', () => this.look());
    this.requests = wiring.slots.flatMap((request, slot) =>
      request && request !== 'always' ? { slot, request } : [],
    );
    for (const { slot, request } of this.requests) {
      request.done.on(() => (state.looks[slot] = SERVED));
      request.changed.on(() => {
        if (state.looks[slot] === SERVED) return;
        state.looks[slot] = 0;
        this.lookLater();
      });
    }
  }

  private lookLater(): void {
    if (!this.timer.armed) this.timer.after(LOOK_INTERVAL);
  }

  private look(): void {
    const { looks } = this.state;
    for (const { slot, request } of this.requests) {
      if (!request.asserted || looks[slot] === SERVED || looks[slot] === LOOKS.notStarted) continue;
      const cure = this.cureFor(slot, request, ++looks[slot]);
      if (cure) {
        looks[slot] = LOOKS.notStarted;
        this.context.report(
          'dma-unrouted',
          `${request.name} asks for DMA, and no enabled channel listens, so nothing is moved. ${cure}`,
        );
      } else this.lookLater();
    }
  }

  private cureFor(slot: number, { name }: DmaRequest, looks: number): string | null {
    const { configs, dma } = this.wiring;
    const channels = configs.flatMap(({ ENBL, SOURCE }, channel) => (ENBL && SOURCE === slot ? channel : []));
    if (channels.length === 0 && looks >= LOOKS.unrouted)
      return `Set a DMAMUX_CHCFGn to SOURCE ${slot} with ENBL, and that channel's bit in DMA_ERQ; or clear the module's DMA enable.`;
    if (looks < LOOKS.notStarted || channels.some((channel) => (dma.ERQ.value >>> channel) & 1)) return null;
    // A transmitter asks whenever it has room, even if the firmware has nothing to send yet.
    if (name.endsWith(' tx') && !channels.some((channel) => dma.TCDn_CITER_ELINKNO[channel].value !== 0))
      return null;
    return `It is routed to channel ${channels[0]}, whose bit in DMA_ERQ is clear: write ${channels[0]} to DMA_SERQ.`;
  }
}
