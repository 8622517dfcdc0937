// Chapter 45, UART: the transmit buffer and shift register, with preambles, breaks and flow control.
import { type Context, Emitter, HERE, type PinSignal, type Timer } from '../../kernel';
import { dataBits, encode, ones } from './frame';
import type { Settings } from './settings';
import type { SmartCard } from './smart-card';
import type { TransmitLine } from './transmit-line';

/** `lead` and `trail` are the bit times by which RTS brackets a message; `mark` ends a break. */
type Phase = 'idle' | 'preamble' | 'break' | 'mark' | 'lead' | 'data' | 'guard' | 'trail';

export interface TransmitterWiring {
  readonly line: TransmitLine;
  readonly cts: PinSignal;
  readonly card: SmartCard | null;
  /** Flags may have changed. */
  changed(): void;
}

export class Transmitter {
  readonly transmitted = new Emitter<[byte: number]>();
  private readonly state;
  private readonly timer: Timer;

  constructor(
    private readonly context: Context,
    private readonly settings: Settings,
    private readonly wiring: TransmitterWiring,
  ) {
    this.state = context.keep(() => ({
      buffer: [] as number[],
      phase: 'idle' as Phase,
      /** When the phase ends: a whole or half tick, so that BRFA does not drift. */
      end: 0,
      word: 0,
      repeat: false,
      preambleQueued: false,
      breakQueued: false,
      requesting: false,
    }));
    this.timer = context.timer('transmit', () => this.finishPhase());
    wiring.cts.edge.on(() => {
      this.resume();
      wiring.changed();
    });
  }

  get count(): number {
    return this.state.buffer.length;
  }

  get complete(): boolean {
    const { phase, buffer } = this.state;
    return (phase === 'idle' || phase === 'trail') && buffer.length === 0;
  }

  /** The transmitter's RTS. */
  get requesting(): boolean {
    return this.state.requesting;
  }

  write(word: number): void {
    if (this.count >= this.settings.transmitDepth) this.overflow();
    else this.state.buffer.push(word);
    this.resume();
  }

  flush(): void {
    this.state.buffer.length = 0;
    this.state.repeat = false;
  }

  queuePreamble(): void {
    this.state.preambleQueued = !this.settings.smartCard;
  }

  queueBreak(): void {
    this.state.breakQueued = true;
  }

  /** Starts whatever waits, if the shift register is free. */
  resume(): void {
    if (this.state.phase === 'idle') this.startNext(this.settings.clock.ticks, 'idle');
  }

  private overflow(): void {
    const { name } = this.context;
    this.settings.registers.SFIFO.TXOF = 1;
    this.context.report(
      'data-lost',
      `${name}_D was written${HERE} while the transmit buffer was full, so that byte is never sent (${name}_SFIFO[TXOF]). ` +
        `Wait for ${name}_S1[TDRE] before each write.`,
    );
  }

  private finishPhase(): void {
    const { state, settings } = this;
    const { phase, word, end } = state;
    if (phase === 'data') state.repeat = this.wiring.card?.finishTransmission() === 'refused';
    const byte = word & ones(Math.min(8, dataBits(settings.format)));
    this.startNext(end, phase);
    this.wiring.changed();
    if (phase === 'data') this.transmitted.emit(byte);
  }

  private startNext(start: number, previous: Phase): void {
    const { state, settings } = this;
    const { C1, C2, S2, MODEM } = settings.registers;
    const enabled = C2.TE === 1 && settings.divisor > 0;
    const hasData = enabled && (state.repeat || this.count > 0);
    const blocked = hasData && MODEM.TXCTSE === 1 && this.wiring.cts.level === 1;
    this.wiring.cts.watch(blocked);
    if (enabled && state.preambleQueued && previous !== 'break') {
      state.preambleQueued = false;
      this.begin('preamble', start, settings.frameBits);
    } else if (enabled && (state.breakQueued || C2.SBK)) {
      state.breakQueued = false;
      this.begin('break', start, S2.BRK13 ? 13 + C1.M : settings.frameBits, 0);
    } else if (previous === 'break') {
      this.begin('mark', start, 1);
    } else if (hasData && MODEM.TXRTSE && !state.requesting) {
      state.requesting = true;
      this.begin('lead', start, 1);
    } else if (hasData && !blocked) {
      this.startData(start);
    } else if (state.requesting && !hasData && previous !== 'trail') {
      this.begin('trail', start, 1);
    } else {
      state.requesting &&= hasData;
      state.phase = 'idle';
      if (previous !== 'idle') this.wiring.line.show(null);
    }
  }

  private startData(start: number): void {
    const { state, settings } = this;
    const { line, card } = this.wiring;
    const earliest = card?.earliestStart ?? 0;
    if (earliest > start) {
      this.begin('guard', earliest, 0);
      return;
    }
    if (!state.repeat) state.word = state.buffer.shift() ?? 0;
    state.repeat = false;
    const { format, frameBits, registers } = settings;
    const payload = encode(state.word, format) ^ settings.payloadInversion(registers.C3.TXINV);
    line.checkMuxed();
    card?.startTransmission(start);
    this.begin('data', start, frameBits, (payload | (1 << format.payloadBits)) << 1);
  }

  private begin(phase: Phase, start: number, count: number, bits = ones(count)): void {
    const { clock, divisor } = this.settings;
    this.state.phase = phase;
    this.state.end = start + (count * divisor) / 2;
    this.timer.at(clock, Math.floor(this.state.end));
    // A guard time leaves the line alone: it may be carrying a NACK.
    if (phase !== 'guard') this.wiring.line.show({ start, divisor, bits, count });
  }
}
