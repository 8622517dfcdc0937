// Chapter 43, DSPI: master mode. A frame is a wave on SCK and one on SOUT; SIN is sampled in arrears.
import { type Context, type Level, pulseTrain, type Timer } from '../../kernel';
import type { DspiRegisters, DspiWiring, FrameQueue } from './parts';
import { frameTiming, type FrameTiming } from './timing';

const STROBE = 5;
const CONT = 1 << 31;
const EOQ = 1 << 27;
const CTCNT = 1 << 26;

/** `trailing` is tASC, and `resting` ends one tick before the next frame may start. */
type Stage = 'off' | 'idle' | 'starting' | 'shifting' | 'trailing' | 'resting';

export class Master {
  private readonly state;
  private readonly timer: Timer;
  private readonly strobeTimer: Timer;

  constructor(
    private readonly context: Context,
    private readonly registers: DspiRegisters,
    private readonly wiring: DspiWiring,
    private readonly queue: FrameQueue,
  ) {
    this.state = context.keep(() => ({
      stage: 'off' as Stage,
      command: 0,
      ctar: 0,
      timing: null as FrameTiming | null,
      firstEdge: 0,
      sampled: 0,
      received: 0,
      sout: 0 as Level,
      selects: 0,
      strobe: false,
      /** The tick of a leading edge of the continuous clock. */
      clockOrigin: null as number | null,
    }));
    this.timer = context.timer('frame', () => this.advance());
    this.strobeTimer = context.timer('strobe', () => {
      this.state.strobe = this.state.stage === 'shifting';
      this.driveSelects();
    });
    wiring.sin.edge.on((level) => this.sampleUpToNow((level ^ 1) as Level));
  }

  get busy(): boolean {
    return this.state.stage === 'shifting' || this.state.stage === 'trailing';
  }

  /** Follows MCR and the CTARs. */
  configure(): void {
    const { state } = this;
    if (state.stage === 'off') state.stage = 'idle';
    if (!this.busy) {
      this.restClock();
      this.wiring.sout.drive(state.sout);
    }
    this.driveSelects();
  }

  turnOff(): void {
    this.timer.cancel();
    this.strobeTimer.cancel();
    Object.assign(this.state, { stage: 'off', selects: 0, strobe: false, clockOrigin: null });
    const { sck, sout, sin, pcs } = this.wiring;
    sin.watch(false);
    for (const signal of [sck, sout, ...pcs]) signal.drive(null);
  }

  /** Starts the next frame on the next tick, if there is one. A change of polarity comes before it. */
  resume(): void {
    const { state, queue } = this;
    const { next } = queue;
    if (state.stage !== 'idle' || next === null || !queue.enabled) return;
    const { clock } = this.wiring;
    const ctar = (next >>> 28) & 1;
    if (ctar !== state.ctar) {
      state.ctar = ctar;
      this.restClock();
    }
    let tick = clock.ticks + 1;
    if (state.clockOrigin !== null) {
      const { period } = this.timing();
      tick = state.clockOrigin + Math.ceil((tick - state.clockOrigin) / period) * period;
    }
    state.stage = 'starting';
    this.timer.at(clock, tick);
  }

  private timing(): FrameTiming {
    return frameTiming(this.registers.CTARn[this.state.ctar], this.registers.MCR.CONT_SCKE === 1);
  }

  private restClock(): void {
    const { state } = this;
    const { MCR } = this.registers;
    const { clock, sck } = this.wiring;
    const { polarity, active, period } = this.timing();
    state.clockOrigin = MCR.CONT_SCKE && !MCR.MDIS ? (state.clockOrigin ?? clock.ticks + 1) : null;
    if (state.clockOrigin === null) sck.drive(polarity);
    else sck.drive(pulseTrain(clock, state.clockOrigin, active, period, (polarity ^ 1) as Level));
  }

  private driveSelects(): void {
    const { MCR } = this.registers;
    const { selects, strobe } = this.state;
    const levels = MCR.PCSIS ^ selects;
    this.wiring.pcs.forEach((signal, index) => {
      if (index === STROBE && MCR.PCSSE) signal.drive(strobe ? 0 : 1);
      else signal.drive(((levels >> index) & 1) as Level);
    });
  }

  private advance(): void {
    const { state } = this;
    if (state.stage === 'starting') this.begin();
    else if (state.stage === 'shifting') this.finish();
    else if (state.stage === 'trailing') this.deselect();
    else state.stage = 'idle';
    this.queue.update();
  }

  private begin(): void {
    const { state, queue } = this;
    const { clock, sck, sin } = this.wiring;
    const command = queue.enabled && queue.next !== null ? queue.startFrame() : null;
    state.stage = command === null ? 'idle' : 'shifting';
    if (command === null) return;
    // SOUT alone makes a stream of pulses, as for an LED strip.
    if (!sck.muxed && (sin.muxed || !this.wiring.sout.muxed))
      this.context.report(
        'pin-not-muxed',
        `${this.context.name} transmits, but no pin is muxed to ${sck.name}. ${sck.muxAdvice}`,
      );
    if (command & CTCNT) this.registers.TCR.SPI_TCNT = 0;
    const timing = (state.timing = this.timing());
    state.command = command;
    state.firstEdge = clock.ticks + timing.selectToClock;
    state.sampled = state.received = 0;
    this.driveFrame(timing);
    const selects = (command >>> 16) & 0x3f;
    if (selects !== state.selects) {
      state.selects = selects;
      this.driveSelects();
    }
    if (this.registers.MCR.PCSSE) this.strobeTimer.afterTicks(clock, timing.strobeLead);
    sin.watch(true);
    this.timer.at(clock, this.sampleTick(timing, timing.bits - 1));
  }

  private driveFrame({ bits, lsbFirst, polarity, phase, period, active, selectToClock }: FrameTiming): void {
    const { state } = this;
    const { clock, sck, sout } = this.wiring;
    const start = clock.ticks;
    const first = state.sout;
    const clockEdges: number[] = [];
    const dataEdges: number[] = [];
    for (let index = 0; index < bits; index++) {
      const leading = selectToClock + index * period;
      clockEdges.push(leading, leading + active);
      const bit = ((state.command >> (lsbFirst ? index : bits - 1 - index)) & 1) as Level;
      if (bit !== state.sout) dataEdges.push(phase ? leading : index && leading - period + active);
      state.sout = bit;
    }
    if (state.clockOrigin === null)
      sck.drive({ clock, start, first: polarity, edges: clockEdges, period: 0 });
    sout.drive({ clock, start, first, edges: dataEdges, period: 0 });
  }

  private sampleTick({ phase, period, active }: FrameTiming, index: number): number {
    return this.state.firstEdge + index * period + phase * active;
  }

  /** SIN has been at `level` since the last call. */
  private sampleUpToNow(level: Level): void {
    const { state } = this;
    const { timing } = state;
    if (state.stage !== 'shifting' || !timing) return;
    const now = this.wiring.clock.ticks;
    for (; state.sampled < timing.bits && this.sampleTick(timing, state.sampled) <= now; state.sampled++)
      state.received |= level << (timing.lsbFirst ? state.sampled : timing.bits - 1 - state.sampled);
  }

  private finish(): void {
    const { state } = this;
    const { clock, sin } = this.wiring;
    const { bits, period, active, afterClock, strobeLag } = state.timing as FrameTiming;
    this.sampleUpToNow(sin.level);
    sin.watch(false);
    const end = state.firstEdge + (bits - 1) * period + active + afterClock;
    state.stage = 'trailing';
    this.timer.at(clock, state.command & CONT ? end - 1 : end);
    if (state.strobe && !(state.command & CONT)) this.strobeTimer.at(clock, end - strobeLag);
    this.queue.finishFrame(state.received, (state.command & EOQ) !== 0);
  }

  private deselect(): void {
    const { state } = this;
    state.stage = state.command & CONT ? 'idle' : 'resting';
    if (state.stage === 'resting') {
      state.selects = 0;
      state.strobe = false;
      this.driveSelects();
      this.timer.afterTicks(this.wiring.clock, (state.timing as FrameTiming).afterTransfer - 1);
    }
    this.restClock();
  }
}
