// Chapter 44, Inter-Integrated Circuit (I2C). One shift register follows the bus, as master and as slave.
import type { Context, Level, RegisterWrite, Timer } from '../../kernel';
import { I2C_LAYOUT } from '../layouts/i2c.generated';
import { matchFirstByte, matchSecondByte } from './addresses';
import { Line } from './line';
import { MasterClock } from './master-clock';
import { NoAnswer } from './no-answer';
import type { I2cRegisters, I2cWiring } from './parts';
import { type Timeout, Timeouts } from './timeouts';
import { BIT_TIMINGS } from './timing';

/** What the byte on the bus is to this module. */
type Role = 'none' | 'address' | 'second-address' | 'data';

/** `byte` waits for an access to D, and `acknowledge` for a write of TXAK. */
type Wait = 'byte' | 'acknowledge' | null;

/** How long a slave's data is on SDA before it lets SCL go. */
const SLAVE_SETUP_TICKS = 8;

export class I2c {
  private readonly registers: I2cRegisters;
  private readonly scl: Line;
  private readonly sda: Line;
  private readonly master: MasterClock;
  private readonly timeouts: Timeouts;
  private readonly noAnswer: NoAnswer;
  private readonly release: Timer;
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly wiring: I2cWiring,
  ) {
    const registers = (this.registers = context.bank(I2C_LAYOUT).registers);
    const { F, C1, S, D, FLT, SMB, SLTH, SLTL, C2 } = registers;
    C2.onWrite(() => C2.SBRC && context.notModelled("a slave's own baud rate (C2[SBRC])", 'Clear SBRC'));
    const { clock } = wiring;
    this.state = context.keep(() => ({
      role: 'none' as Role,
      /** Rising edges of SCL in this byte. */
      clocks: 0,
      shift: 0,
      sending: false,
      shifting: false,
      wait: null as Wait,
      /** The flags of this byte were set before its ninth clock. */
      flagged: false,
      matched: false,
      tenBitMatched: false,
      /** What firmware has asked for, in the order in which it is done. */
      asked: { start: false, restart: false, byte: null as 'send' | 'receive' | null, stop: false },
    }));
    const filterTicks = (): number => FLT.FLT;
    this.scl = new Line(context, wiring.scl, clock, filterTicks, (level) => this.sclChanged(level));
    this.sda = new Line(context, wiring.sda, clock, filterTicks, (level) => this.sdaChanged(level));
    const { scl, sda } = this;
    this.noAnswer = new NoAnswer(context, [scl, sda]);
    this.master = new MasterClock(context, clock, scl, sda, () => BIT_TIMINGS[F.value], {
      stopped: () => this.stopped(),
      unpulled: () => this.noAnswer.blocked(),
    });
    this.timeouts = new Timeouts(context, registers, clock, scl, sda, (timeout) => this.timeOut(timeout));
    this.release = context.timer('release', () => scl.put(1));

    C1.onWrite((write) => this.writeControl(write));
    S.readOnly('IAAS', 'RAM')
      .writeOneToClear('ARBL', 'IICIF')
      .onWrite(() => this.updateInterrupt());
    D.onWrite(() => C1.TX && this.askForByte('send')).onRead(() => C1.TX || this.askForByte('receive'));
    SMB.writeOneToClear('SLTF', 'SHTF2').onWrite(() => this.updateInterrupt());
    for (const limit of [SLTH, SLTL]) limit.onWrite(() => this.timeouts.restart());
    wiring.dma.done.on(() => wiring.dma.set(false));
    context.onReset(() => {
      this.enable(false);
      this.updateInterrupt();
    });
  }

  private updateInterrupt(): void {
    const { C1, S, SMB } = this.registers;
    const notForDma = S.ARBL || S.IAAS || SMB.SLTF || SMB.SHTF2;
    this.wiring.irq(Boolean(C1.IICIE && S.IICIF && (!C1.DMAEN || notForDma)));
    if (!C1.DMAEN) this.wiring.dma.set(false);
  }

  private interrupt(): void {
    this.registers.S.IICIF = 1;
    this.updateInterrupt();
  }

  private enable(enabled: boolean): void {
    this.dropMastery();
    this.leaveTransfer();
    this.scl.enable(enabled);
    this.sda.enable(enabled);
    this.registers.S.BUSY = 0;
    this.registers.S.TCF = 1;
    this.state.tenBitMatched = false;
    this.timeouts.restart();
  }

  private writeControl({ previous }: RegisterWrite): void {
    const { C1, S } = this.registers;
    const { state, master } = this;
    const wasEnabled = C1.fieldOf(previous, 'IICEN');
    const wasMaster = wasEnabled && C1.fieldOf(previous, 'MST');
    const restart = C1.RSTA;
    C1.RSTA = S.IAAS = S.RAM = 0;
    if (C1.IICEN !== wasEnabled) this.enable(C1.IICEN === 1);
    if (C1.IICEN) {
      if (C1.MST && !wasMaster) this.askForStart();
      else if (restart && wasMaster) state.asked.restart = true;
      else if (restart) this.loseArbitration();
      if (wasMaster && !C1.MST) {
        if (state.asked.start) state.asked.byte = null;
        else state.asked.stop = master.active;
        state.asked.start = false;
      }
      if (state.wait === 'acknowledge') this.acknowledgeLate();
      this.proceed();
    }
    this.updateInterrupt();
  }

  /** A start that is asked for while its own stop is under way waits for that stop. */
  private askForStart(): void {
    const { context, scl, sda, master, wiring } = this;
    for (const signal of [wiring.scl, wiring.sda])
      if (!signal.muxed)
        context.report(
          'pin-not-muxed',
          `${context.name} transmits, but no pin is muxed to ${signal.name}. ${signal.muxAdvice}`,
        );
    if (master.active) this.state.asked.start = true;
    else if (this.registers.S.BUSY || !scl.level || !sda.level) {
      this.noAnswer.blocked();
      this.loseArbitration();
    } else master.start();
  }

  private get connected(): boolean {
    return this.wiring.scl.muxed && this.wiring.sda.muxed;
  }

  private stopped(): void {
    const { asked } = this.state;
    if (!asked.start) return;
    asked.start = false;
    this.master.start();
  }

  private askForByte(direction: 'send' | 'receive'): void {
    const { C1, S } = this.registers;
    const { state } = this;
    this.wiring.dma.set(false);
    if (!C1.IICEN) return;
    // A slave that is being read may let SCL go by a read of D, and still load its byte before the first clock.
    const answering = !C1.MST && !this.master.active && state.role === 'data' && S.SRW === 1;
    if (answering && state.clocks === 0 && !state.sending) state.wait = 'byte';
    const follows = state.asked.start || state.asked.restart || state.flagged;
    const hasTurn = C1.MST ? !state.shifting : state.wait === 'byte';
    // Collecting the last byte after a stop starts nothing, and so leaves TCF set.
    if (!follows && !hasTurn) return;
    if (!answering || direction === 'send') S.TCF = 0;
    state.asked.byte = direction;
    this.proceed();
  }

  /** Between bytes, does the next thing that firmware has asked for. */
  private proceed(): void {
    const { state, master } = this;
    const { asked } = state;
    if (state.wait !== 'byte' || (master.active && !master.held)) return;
    if (master.active && asked.restart) {
      asked.restart = false;
      state.wait = null;
      master.pulse(1, 'restart');
    } else if (asked.byte && !asked.start) {
      state.sending = asked.byte === 'send';
      state.shift = this.registers.D.value;
      state.shifting = true;
      state.wait = asked.byte = null;
      this.putBit(this.nextBit);
    } else if (master.active && asked.stop) {
      asked.stop = false;
      state.wait = null;
      master.pulse(0, 'stop');
    }
  }

  private get nextBit(): Level {
    return this.state.sending ? ((this.state.shift >> 7) as Level) : 1;
  }

  private putBit(level: Level): void {
    if (this.master.active) return this.master.pulse(level);
    this.sda.put(level);
    if (this.scl.pulled) this.release.afterTicks(this.wiring.clock, SLAVE_SETUP_TICKS);
  }

  /** Without its clock, it can only watch for its address. */
  private get listening(): boolean {
    const { wiring } = this;
    return wiring.clock.running || (this.registers.C1.WUEN === 1 && wiring.canWake());
  }

  private sdaChanged(level: Level): void {
    const { state, master } = this;
    if (!this.scl.level || !this.listening) return;
    this.timeouts.restart();
    if (master.active && (level || !master.starting)) this.loseArbitration();
    this.leaveTransfer();
    this.registers.S.BUSY = level ^ 1;
    if (level) {
      state.tenBitMatched = false;
      if (!state.asked.byte) this.registers.S.TCF = 1;
    } else state.role = 'address';
    // A floating SDA looks like a start, after which firmware may wait for the bus for ever.
    if (this.sda.lacksPullUp) this.noAnswer.suspect();
  }

  private sclChanged(level: Level): void {
    if (!this.listening) return;
    this.timeouts.restart();
    if (level) this.sclRose();
    else this.sclFell();
  }

  private sclRose(): void {
    const { state, master, sda } = this;
    master.sclRose();
    if (state.role === 'none') return;
    if (state.clocks === 0 && state.shifting) this.registers.S.TCF = 0;
    const acknowledging = ++state.clocks === 9;
    if (!acknowledging) state.shift = ((state.shift << 1) | sda.level) & 0xff;
    else this.registers.S.RXAK = sda.level;
    if (acknowledging && master.active && state.role === 'address' && state.sending && this.connected)
      this.noAnswer.called(state.shift >> 1, sda.level === 0);
    const speaks = state.shifting ? state.sending !== acknowledging : master.restarting;
    if (master.active && speaks && master.sendsOne && !sda.level) this.loseArbitration();
  }

  private sclFell(): void {
    const { state, master } = this;
    master.sclFell();
    // Another master has clocked on where this one meant to start or stop.
    if (master.active && (!master.held || (state.clocks > 0 && !state.shifting))) this.loseArbitration();
    if (state.role === 'none') return;
    if (state.clocks === 9) this.endByte();
    else if (state.clocks === 8) this.acknowledge();
    else if (state.clocks > 0) this.putBit(this.nextBit);
    else if (master.active) {
      state.wait = 'byte';
      this.proceed();
    }
  }

  private acknowledge(): void {
    const { C1, D, SMB } = this.registers;
    const { state } = this;
    if (state.sending) return this.putBit(1);
    const addressing = state.role !== 'data' && !this.master.active;
    if (addressing && !this.matchAddress()) return this.leaveTransfer();
    D.value = state.shift;
    if (!SMB.FACK || !this.wiring.clock.running) return this.putBit(addressing ? 0 : (C1.TXAK as Level));
    state.wait = 'acknowledge';
    state.flagged = true;
    this.scl.put(0);
    this.flagByte();
  }

  private acknowledgeLate(): void {
    this.state.wait = null;
    this.putBit(this.registers.C1.TXAK as Level);
  }

  private matchAddress(): boolean {
    const { registers, state } = this;
    const second = state.role === 'second-address';
    const reading = !second && (state.shift & 1) === 1;
    const match = (second ? matchSecondByte : matchFirstByte)(registers, state.shift);
    const matched = match === 'prefix' ? reading && state.tenBitMatched : match !== null;
    state.tenBitMatched = matched && (second || match === 'prefix');
    if (!matched && (match === null || reading)) return false;
    state.role = matched ? 'data' : 'second-address';
    state.matched = matched;
    registers.S.SRW = Number(reading);
    registers.S.RAM = Number(match === 'range');
    return true;
  }

  private endByte(): void {
    const { state, master } = this;
    const { flagged } = state;
    const awake = this.wiring.clock.running;
    state.clocks = 0;
    state.shifting = state.sending = state.flagged = false;
    state.wait = 'byte';
    if (master.active) state.role = 'data';
    else {
      if (awake) this.scl.put(0);
      this.sda.put(1);
    }
    if (!flagged) this.flagByte();
    else if (master.active && this.registers.C1.TXAK) state.asked.byte = null;
    if (awake) this.proceed();
    else if (state.role === 'data') this.leaveTransfer();
  }

  private flagByte(): void {
    const { C1, S } = this.registers;
    const { matched } = this.state;
    this.state.matched = false;
    if (!matched && !this.wiring.clock.running) return;
    S.TCF = 1;
    if (matched) S.IAAS = 1;
    this.interrupt();
    if (C1.DMAEN) this.wiring.dma.set(true);
  }

  private leaveTransfer(): void {
    const { state } = this;
    state.role = 'none';
    state.clocks = 0;
    state.sending = state.shifting = state.flagged = state.matched = false;
    state.wait = null;
    if (!this.registers.C1.MST && !this.master.active) state.asked.byte = null;
  }

  private dropMastery(): void {
    this.master.abandon();
    this.release.cancel();
    this.state.asked = { start: false, restart: false, byte: null, stop: false };
  }

  /** If it was sending an address, it hears the rest as a slave. */
  private loseArbitration(): void {
    const { C1, S } = this.registers;
    const { state } = this;
    C1.MST = 0;
    S.ARBL = 1;
    if (this.master.active) {
      this.dropMastery();
      state.sending = state.shifting = false;
      state.wait = null;
      if (state.role !== 'address') this.leaveTransfer();
      this.letGo();
    }
    this.interrupt();
  }

  private letGo(): void {
    this.sda.put(1);
    this.scl.put(1);
  }

  private timeOut(timeout: Timeout): void {
    const { S, SMB } = this.registers;
    if (timeout === 'idle') SMB.SHTF1 = 1;
    else if (timeout === 'sda-low') SMB.SHTF2 = 1;
    else SMB.SLTF = 1;
    if (timeout === 'scl-low' || (timeout === 'sda-low' && SMB.SHTF2IE)) this.interrupt();
    if (this.master.active || timeout === 'sda-low') return;
    if (timeout === 'idle') S.BUSY = 0;
    else {
      this.leaveTransfer();
      this.letGo();
    }
  }
}
