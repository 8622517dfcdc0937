// Chapter 42, FlexCAN: modes, bit timing, the timer, status and interrupts.
import type { Clock, Context, InterruptLine, Level, PinSignal, Timer } from '../../kernel';
import {
  type BitTiming,
  type CanError,
  type CanFrame,
  type CanHost,
  CanNode,
  type CanRole,
  DOMINANT,
  RECESSIVE,
} from '../../protocols/can';
import { CAN_LAYOUT } from '../layouts/can.generated';
import { isWait, type PowerView } from '../power-mode';
import type { CanRegisters } from './buffers';
import { Mailboxes } from './mailboxes';

export interface FlexCanPorts {
  readonly busClock: Clock;
  readonly oscillatorClock: Clock;
  readonly tx: PinSignal;
  readonly rx: PinSignal;
  readonly power: PowerView;
  readonly privileged: () => boolean;
  readonly irqs: Readonly<
    Record<'buffers' | 'busOff' | 'error' | 'txWarning' | 'rxWarning' | 'wakeUp', InterruptLine>
  >;
}

/** `asleep` is doze or stop. */
type Mode = 'disabled' | 'asleep' | 'frozen' | 'running';

const WARNING_COUNT = 96;
/** LPMACK falls within two bits (page 1091), here the shortest. Some drivers wait to see it still set. */
const WAKING_TICKS = 8;
const ERROR_FIELDS = {
  bit0: 'BIT0ERR',
  bit1: 'BIT1ERR',
  stuff: 'STFERR',
  form: 'FRMERR',
  crc: 'CRCERR',
  ack: 'ACKERR',
} as const;
const FLTCONF = { active: 0, passive: 1, 'bus-off': 2 };

export class FlexCan implements CanHost {
  /** Only mask rev 1 has IMASK2, IFLAG2 and MCR[DOZE]. */
  private readonly rev1;
  private readonly registers: CanRegisters;
  private readonly mailboxes: Mailboxes;
  private readonly node: CanNode;
  private readonly engineClock: Clock;
  private readonly bitClock: Clock;
  private readonly waking: Timer;
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly ports: FlexCanPorts,
  ) {
    const bank = context.bank(CAN_LAYOUT);
    this.registers = bank.registers;
    this.rev1 = bank.registersOf(CAN_LAYOUT);
    this.engineClock = context.clock('engine');
    this.bitClock = context.clock('bit');
    this.waking = context.timer('waking', () => (this.registers.MCR.LPMACK = 0));
    this.state = context.keep(() => ({
      mode: 'disabled' as Mode,
      timerOrigin: 0,
      timeStamp: 0,
      edgeTick: -Infinity,
      lastError: null as CanError | null,
    }));
    this.mailboxes = new Mailboxes(context, this.registers, () => this.mailboxesChanged());
    const wire = { level: () => this.busLevel(), drive: (level: Level) => this.driveBus(level) };
    this.node = new CanNode(context, this.engineClock, wire, this);
    const { MCR } = this.registers;
    // The manual does not say whether the gaps among the control registers count as unimplemented.
    bank.holeFaults = ({ offset }) => offset > bank.registers.CS0.cell.offset;
    bank.screen = ({ offset }) => (ports.privileged() || (offset >= 4 && !MCR.SUPV) ? 'allow' : 'error');
    this.declareControl();
    this.declareStatus();
    ports.rx.idleLevel = RECESSIVE;
    ports.rx.edge.on((level) => this.receiveEdge(level));
    ports.power.changed.on(() => this.followMode());
    context.onClocksChanged(() => this.followMode());
    context.onReset(() => {
      this.bitClock.stop();
      this.setTimer(0);
      this.selectClock();
      ports.tx.drive(RECESSIVE);
      ports.rx.watch(false);
      this.updateInterrupts();
    });
  }

  role(): CanRole {
    const { CTRL1 } = this.registers;
    return { acknowledges: true, signalsErrors: !CTRL1.LOM, needsAcknowledge: !CTRL1.LPB };
  }

  hasFrame(): boolean {
    return !this.registers.CTRL1.LOM && this.mailboxes.hasFrame;
  }

  takeFrame(): CanFrame {
    const { tx, rx } = this.ports;
    const missing = [tx, rx].find((signal) => !signal.muxed);
    if (missing && !this.registers.CTRL1.LPB)
      this.context.report(
        'pin-not-muxed',
        `${this.context.name} sends a frame, but no pin is muxed to ${missing.name}. ${missing.muxAdvice}`,
      );
    return this.mailboxes.takeFrame();
  }

  frameStarted(): void {
    this.state.timeStamp = this.timer;
  }

  sent(frame: CanFrame): void {
    this.mailboxes.sent({ frame, timeStamp: this.state.timeStamp });
    if (!this.registers.MCR.SRXDIS) this.received(frame);
  }

  notSent(): void {
    this.mailboxes.notSent();
    this.updateInterrupts();
  }

  received(frame: CanFrame): void {
    const { mailboxes } = this;
    const mailbox = mailboxes.receive({ frame, timeStamp: this.state.timeStamp });
    if (this.registers.CTRL1.TSYN && mailbox === mailboxes.firstMailbox) this.setTimer(0);
    this.updateInterrupts();
  }

  failed(error: CanError): void {
    const { ESR1 } = this.registers;
    ESR1[ERROR_FIELDS[error]] = ESR1.ERRINT = 1;
    this.state.lastError = error;
  }

  statusChanged(): void {
    const { ESR1, MCR } = this.registers;
    const { transmitErrors, receiveErrors, confinement } = this.node.link;
    const busOff = confinement === 'bus-off';
    const txWarning = busOff ? ESR1.TXWRN : Number(transmitErrors >= WARNING_COUNT);
    const rxWarning = Number(receiveErrors >= WARNING_COUNT);
    if (MCR.WRNEN && txWarning > ESR1.TXWRN) ESR1.TWRNINT = 1;
    if (MCR.WRNEN && rxWarning > ESR1.RXWRN) ESR1.RWRNINT = 1;
    if (busOff && ESR1.FLTCONF !== FLTCONF['bus-off']) ESR1.BOFFINT = 1;
    if (FLTCONF[confinement] > ESR1.FLTCONF) this.reportErrors(busOff);
    ESR1.TXWRN = txWarning;
    ESR1.RXWRN = rxWarning;
    ESR1.FLTCONF = FLTCONF[confinement];
    this.updateInterrupts();
    this.followMode();
  }

  mayLeaveBusOff(): boolean {
    return !this.registers.CTRL1.BOFFREC;
  }

  /** Single errors are part of the protocol, so only a controller that has had to step back says so. */
  private reportErrors(busOff: boolean): void {
    const { context, ports } = this;
    const { lastError } = this.state;
    if (!lastError || !ports.tx.muxed || !ports.rx.muxed) return;
    const rate = Math.round(this.engineClock.hz / this.bitTiming().bit);
    const [cause, cure] =
      lastError === 'ack'
        ? [
            'nobody acknowledges its frames',
            `Attach another node at ${rate} bit/s, or test alone with CTRL1[LPB]`,
          ]
        : [
            'the bits on the bus are not what it expects',
            `Check that every node runs at ${rate} bit/s, and the wiring of TX and RX`,
          ];
    context.report(
      'can-error',
      `${context.name} has gone ${busOff ? 'bus-off' : 'error passive'}, because ${cause} ` +
        `(${context.name}_ESR1[${ERROR_FIELDS[lastError]}]). ${cure}.`,
    );
  }

  private get timer(): number {
    return (this.bitClock.ticks - this.state.timerOrigin) & 0xffff;
  }

  private setTimer(value: number): void {
    this.state.timerOrigin = this.bitClock.ticks - value;
  }

  private declareControl(): void {
    const { MCR, CTRL1, CTRL2, RXMGMASK, RX14MASK, RX15MASK, RXFGMASK, RXIMRn, TIMER, ECR } = this.registers;
    const unlessFrozen = (blocked: number): number => (this.state.mode === 'frozen' ? ~0 : ~blocked);
    const frozenInMcr = MCR.mask(
      'RFEN',
      'SUPV',
      'WRNEN',
      'SRXDIS',
      'IRMQ',
      'LPRIOEN',
      'AEN',
      'IDAM',
      'MAXMB',
    );
    const frozenInCtrl1 = CTRL1.mask(
      'PRESDIV',
      'RJW',
      'PSEG1',
      'PSEG2',
      'LPB',
      'SMP',
      'TSYN',
      'LBUF',
      'LOM',
      'PROPSEG',
    );
    MCR.guard(() => unlessFrozen(frozenInMcr)).onWrite(() => {
      if (MCR.SOFTRST) this.softReset();
      if (!MCR.WRNEN) CTRL1.TWRNMSK = CTRL1.RWRNMSK = 0;
      this.followMode();
      this.updateInterrupts();
    });
    CTRL1.guard(
      () =>
        unlessFrozen(frozenInCtrl1) &
        ~(this.state.mode === 'disabled' ? 0 : CTRL1.mask('CLKSRC')) &
        ~(MCR.WRNEN ? 0 : CTRL1.mask('TWRNMSK', 'RWRNMSK')),
    ).onWrite(() => {
      this.selectClock();
      this.mailboxesChanged();
    });
    for (const register of [CTRL2, RXMGMASK, RX14MASK, RX15MASK, RXFGMASK, ECR, ...RXIMRn])
      register.guard(() => unlessFrozen(~0));
    TIMER.compute(
      () => this.timer,
      () => this.bitClock.timeOf(this.bitClock.ticks + 1),
    )
      .onRead(() => this.mailboxes.unlock(), { repeatable: () => !this.mailboxes.anyLocked })
      .onWrite(({ written, lanes }) => this.setTimer((this.timer & ~lanes) | (written & 0xffff)));
  }

  private declareStatus(): void {
    const { ESR1, ECR, IFLAG1, IMASK1 } = this.registers;
    const { link } = this.node;
    const errorBits = ESR1.mask(...Object.values(ERROR_FIELDS));
    const counters = (): number => (link.receiveErrors << 8) | link.transmitErrors;
    const [SYNCH, IDLE, TX, RX] = (['SYNCH', 'IDLE', 'TX', 'RX'] as const).map((field) => ESR1.mask(field));
    const activity = (): number => (link.idle ? IDLE : link.transmitter ? TX : RX);
    const listenOnly = (): number => (this.registers.CTRL1.LOM ? FLTCONF.passive << 4 : 0);
    ECR.compute(counters, () => Infinity).onWrite(({ written, lanes }) => {
      const value = (counters() & ~lanes) | written;
      link.setErrorCounts(value & 0xff, (value >> 8) & 0xff);
    });
    ESR1.writeOneToClear('WAKINT', 'ERRINT', 'BOFFINT', 'RWRNINT', 'TWRNINT')
      .compute(
        () => ESR1.value | listenOnly() | (link.synchronized ? SYNCH | activity() : 0),
        () => Infinity,
      )
      .onRead(() => (ESR1.value &= ~errorBits), { repeatable: (value) => !(value & errorBits) });
    IFLAG1.writeOneToClear();
    this.rev1?.IFLAG2.writeOneToClear();
    for (const register of [ESR1, IFLAG1, IMASK1]) register.onWrite(() => this.updateInterrupts());
  }

  private selectClock(): void {
    this.engineClock.follow(this.registers.CTRL1.CLKSRC ? this.ports.busClock : this.ports.oscillatorClock);
  }

  private bitTiming(): BitTiming {
    const { PRESDIV, PROPSEG, PSEG1, PSEG2, RJW, SMP } = this.registers.CTRL1;
    const quantum = PRESDIV + 1;
    const point = (1 + (PROPSEG + 1) + (PSEG1 + 1)) * quantum;
    // Without a spike between them, the majority of three samples is the middle one.
    const sample = point - SMP * quantum;
    return { quantum, sample, bit: point + (PSEG2 + 1) * quantum, jump: (RJW + 1) * quantum };
  }

  private wantedMode(): Mode {
    const { MCR } = this.registers;
    const { power } = this.ports;
    if (MCR.MDIS) return 'disabled';
    if (power.stopped || (this.rev1?.MCR.DOZE && isWait(power.mode))) return 'asleep';
    return MCR.FRZ && MCR.HALT ? 'frozen' : 'running';
  }

  /** A change waits for the frame on the bus to end, and the engine needs its clock to start. */
  private followMode(): void {
    const mode = this.wantedMode();
    if (mode === this.state.mode) return;
    if (this.node.link.busy && !this.ports.power.stopped) return;
    if (mode === 'disabled' || mode === 'asleep' || this.engineClock.running) this.enter(mode);
  }

  private enter(mode: Mode): void {
    const { MCR } = this.registers;
    this.state.mode = mode;
    if (mode === 'disabled' || mode === 'asleep') {
      MCR.LPMACK = 1;
      this.waking.cancel();
    } else if (MCR.LPMACK && !this.waking.armed) this.waking.afterTicks(this.engineClock, WAKING_TICKS);
    MCR.FRZACK = Number(mode === 'frozen');
    MCR.NOTRDY = Number(mode !== 'running');
    this.ports.rx.watch(mode === 'running' || (mode === 'asleep' && MCR.SLFWAK === 1));
    if (mode === 'running') {
      const timing = this.bitTiming();
      this.node.start(timing);
      this.bitClock.follow(this.engineClock, timing.bit);
      this.statusChanged();
    } else {
      this.node.stop();
      this.bitClock.stop();
    }
  }

  private softReset(): void {
    const { MCR, ESR1, IMASK1, IFLAG1, CRCR } = this.registers;
    const { MDIS, LPMACK } = MCR;
    for (const register of [MCR, ESR1, IMASK1, IFLAG1, CRCR, this.rev1?.IMASK2, this.rev1?.IFLAG2])
      register?.cell.reset();
    MCR.MDIS = MDIS;
    this.mailboxes.clear();
    this.enter('disabled');
    MCR.LPMACK = LPMACK | MDIS;
    this.node.link.setErrorCounts(0, 0);
    this.setTimer(0);
  }

  /** Where nothing drives the RX pin, the engine hears itself, as through a transceiver on an empty bus. */
  private busLevel(): Level {
    const { CTRL1 } = this.registers;
    const { net } = this.ports.rx;
    if (!CTRL1.LPB && net?.driven) return net.level;
    return CTRL1.LOM ? RECESSIVE : this.node.output;
  }

  private driveBus(level: Level): void {
    const { CTRL1 } = this.registers;
    this.ports.tx.drive(CTRL1.LPB || CTRL1.LOM ? RECESSIVE : level);
  }

  private receiveEdge(level: Level): void {
    const { CTRL1, ESR1 } = this.registers;
    if (CTRL1.SMP && this.state.mode === 'running') this.watchForSpike();
    if (this.state.mode !== 'asleep') return this.node.sense();
    if (level !== DOMINANT || this.ports.power.lowLeakage) return;
    ESR1.WAKINT = 1;
    if (this.rev1 && !this.ports.power.stopped) this.rev1.MCR.DOZE = 0;
    this.updateInterrupts();
    this.followMode();
  }

  private watchForSpike(): void {
    const { ticks } = this.engineClock;
    if (ticks - this.state.edgeTick <= this.registers.CTRL1.PRESDIV)
      this.context.notModelled(
        'outvoting a spike with three samples (CTRL1[SMP])',
        'Keep spikes off the RX pin, or clear SMP',
      );
    this.state.edgeTick = ticks;
  }

  private mailboxesChanged(): void {
    this.updateInterrupts();
    this.node.wake();
  }

  private updateInterrupts(): void {
    const { MCR, CTRL1, ESR1, IFLAG1, IMASK1 } = this.registers;
    const { irqs } = this.ports;
    irqs.buffers((IFLAG1.value & IMASK1.value) !== 0);
    irqs.busOff((ESR1.BOFFINT & CTRL1.BOFFMSK) === 1);
    irqs.error((ESR1.ERRINT & CTRL1.ERRMSK) === 1);
    irqs.txWarning((ESR1.TWRNINT & CTRL1.TWRNMSK) === 1);
    irqs.rxWarning((ESR1.RWRNINT & CTRL1.RWRNMSK) === 1);
    irqs.wakeUp((ESR1.WAKINT & MCR.WAKMSK) === 1);
  }
}
