// Chapter 37.4.4 and 37.4.24, FTM: input capture and dual edge capture.
import type { Level } from '../../kernel';
import { type Channel, Mode } from './channel';
import { channelFilter, Input } from './input';
import { type FtmParts, Pair, pairHas, pairMask } from './parts';

function selects(channel: Channel, level: Level): boolean {
  return (level ? channel.CnSC.ELSA : channel.CnSC.ELSB) === 1;
}

export class Capture {
  private readonly input: Input;
  private readonly state;

  constructor(
    private readonly parts: FtmParts,
    private readonly channel: Channel,
    private readonly partner: Channel,
  ) {
    const { index } = channel;
    this.input = new Input(parts, `input ${index}`, parts.wiring.channels[index].input, (level) =>
      channel.mode === Mode.Capture ? this.captureSingle(level) : this.captureDual(level),
    );
    this.state = parts.context.keep(() => ({ first: null as number | null, second: null as number | null }));
    // Reading C(n)V releases the C(n+1)V that belongs to it.
    channel.CnV.onRead(
      () => {
        if (this.state.second !== null) partner.CnV.value = this.state.second;
        this.state.second = null;
      },
      { repeatable: () => this.state.second === null },
    );
  }

  configure(): void {
    const { channel, parts, state } = this;
    const dual = channel.mode === Mode.DualCapture && channel.index % 2 === 0;
    const armed = dual && pairHas(parts.registers, channel.index, Pair.DECAP);
    if (!armed) state.first = null;
    if (!dual) state.second = null;
    const single = channel.mode === Mode.Capture && channel.edgeOrLevel !== 0;
    this.input.listen(single || armed, channelFilter(parts, channel.index));
  }

  private captureSingle(level: Level): void {
    if (!selects(this.channel, level)) return;
    this.channel.CnV.value = this.parts.counter.value;
    this.parts.flags.raise(this.channel.flag);
  }

  private captureDual(level: Level): void {
    const { channel, partner, state } = this;
    const { counter, flags, registers } = this.parts;
    if (state.first === null) {
      if (!selects(channel, level)) return;
      state.first = counter.value;
      flags.raise(channel.flag);
    } else if (selects(partner, level)) {
      channel.CnV.value = state.first;
      state.first = null;
      state.second = counter.value;
      flags.raise(partner.flag);
      const continuous = channel.CnSC.MSA;
      if (continuous) return;
      registers.COMBINE.value &= ~pairMask(channel.index, Pair.DECAP);
      this.configure();
    }
  }
}
