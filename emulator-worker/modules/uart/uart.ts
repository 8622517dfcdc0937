// Chapter 45, UART: the registers, status flags, interrupts and DMA requests.
import type { Clock, Context, DmaRequest, InterruptLine, Level, PinSignal } from '../../kernel';
import { UART0_REV_2_LAYOUT } from '../layouts/rev2.generated';
import { UART0_LAYOUT, UART1_LAYOUT } from '../layouts/uart.generated';
import { ReceiveLine, type ReceiveLineWiring } from './receive-line';
import { RECEIVE_OVERFLOW, Receiver } from './receiver';
import { Sampler } from './sampler';
import { Settings, type UartRegisters } from './settings';
import { SmartCard } from './smart-card';
import { Terminal } from './terminal';
import { TransmitLine, type TransmitLineWiring } from './transmit-line';
import { Transmitter } from './transmitter';

export interface UartWiring extends TransmitLineWiring, ReceiveLineWiring {
  readonly clock: Clock;
  readonly fifoDepth: number;
  readonly iso7816: boolean;
  readonly cts: PinSignal;
  readonly rts: PinSignal;
  readonly statusIrq: InterruptLine;
  readonly errorIrq: InterruptLine;
  readonly transmitDma: DmaRequest;
  readonly receiveDma: DmaRequest;
  /** True while the chip is in a wait mode. */
  waiting(): boolean;
}

/** S1's four error flags lie where C3 has their enables. */
const ERROR_FLAGS = 0x0f;

export class Uart {
  readonly console: Terminal;
  private readonly registers: UartRegisters;
  private readonly settings: Settings;
  private readonly card: SmartCard | null;
  private readonly transmitLine: TransmitLine;
  private readonly transmitter: Transmitter;
  private readonly receiveLine: ReceiveLine;
  private readonly sampler: Sampler;
  private readonly receiver: Receiver;

  constructor(
    context: Context,
    private readonly wiring: UartWiring,
  ) {
    const cardRegisters = wiring.iso7816 ? context.bank(UART0_LAYOUT).registers : null;
    this.registers = cardRegisters ?? context.bank(UART1_LAYOUT).registers;
    const lon = context.banks[0].registersOf(UART0_REV_2_LAYOUT);
    lon?.C6.onWrite(() => lon.C6.EN709 && context.notModelled('CEA709.1-B (LON)', 'Clear C6[EN709]'));
    const clock = context.clock('module clock');
    const settings = new Settings(context, this.registers, cardRegisters, clock, wiring.fifoDepth);
    const changed = (): void => this.update();
    const line = new TransmitLine(context, settings, wiring);
    const lineIsLow = (): boolean => this.receiveLine.isActive();
    const card =
      cardRegisters &&
      new SmartCard(context, settings, cardRegisters, { line, lineIsLow, changed: () => this.request() });
    this.settings = settings;
    this.card = card;
    this.transmitLine = line;
    this.transmitter = new Transmitter(context, settings, { line, cts: wiring.cts, card, changed });
    this.receiveLine = new ReceiveLine(context, settings, wiring);
    this.receiver = new Receiver(context, settings, card, changed);
    this.sampler = new Sampler(context, settings, this.receiver, () => this.receiveLine.source);
    this.console = new Terminal(context, settings, {
      transmitted: this.transmitter.transmitted,
      line: this.receiveLine,
      sampler: this.sampler,
      receiver: this.receiver,
    });
    this.receiveLine.edge.on((level) => this.sampler.edge(level));
    this.receiveLine.activeEdge.on(() => this.flagEdge());
    for (const signal of [wiring.rx, wiring.tx]) signal.muxChanged.on(() => this.console.refresh());
    this.declareControls();
    this.declareData(context);
    this.declareFifos();
    cardRegisters?.C7816.onWrite(() => this.configure());
    context.onReset(() => this.configure());
  }

  /** Applies the control registers, and the SIM's routing. */
  configure(): void {
    this.followPowerMode();
    if (!this.settings.receiving) {
      this.sampler.abort();
      this.receiver.abort();
    }
    this.transmitLine.refresh();
    this.console.refresh();
    this.receiveLine.refresh();
    this.transmitter.resume();
    this.update();
  }

  followPowerMode(): void {
    const frozen = this.registers.C1.UARTSWAI === 1 && this.wiring.waiting();
    this.settings.clock.follow(frozen ? null : this.wiring.clock);
  }

  private declareControls(): void {
    const { BDH, BDL, C1, C2, S2, C3, C4, C5, MODEM, IR } = this.registers;
    const interruptEnables = C2.mask('TIE', 'TCIE', 'RIE', 'ILIE');
    S2.writeOneToClear('LBKDIF', 'RXEDGIF');
    C2.onWrite(({ previous }) => {
      if (((previous ^ C2.value) & ~interruptEnables) === 0) {
        this.update();
        return;
      }
      if (C2.TE > C2.fieldOf(previous, 'TE')) this.transmitter.queuePreamble();
      if (C2.TE && C2.SBK > C2.fieldOf(previous, 'SBK')) this.transmitter.queueBreak();
      this.configure();
    });
    for (const register of [BDH, BDL, C1, S2, C3, C4, C5, MODEM, IR])
      register.onWrite(() => this.configure());
  }

  /** A flag clears when D is accessed after S1 was read with that flag set. The DMA need not read S1. */
  private declareData(context: Context): void {
    const { S1, D, C3, C5 } = this.registers;
    const state = context.keep(() => ({ seen: 0 }));
    const [empty, full] = [S1.mask('TDRE'), S1.mask('RDRF')];
    const receiveFlags = S1.mask('RDRF', 'IDLE') | ERROR_FLAGS;
    const clear = (flags: number, unseen: number): void => {
      S1.value &= ~((state.seen & flags) | unseen);
      state.seen &= ~flags;
      this.update();
    };
    S1.onRead((value) => (state.seen |= value), { repeatable: true });
    D.readOnly()
      .onRead(() => {
        this.receiver.take();
        clear(receiveFlags, C5.RDMAS ? full : 0);
      })
      .onWrite(({ written }) => {
        this.transmitter.write((C3.T8 << 8) | written);
        clear(empty, C5.TDMAS ? empty : 0);
      });
  }

  private declareFifos(): void {
    const { PFIFO, CFIFO, SFIFO, TWFIFO, RWFIFO } = this.registers;
    const sizeCode = Math.max(0, Math.log2(this.wiring.fifoDepth) - 1);
    // Page 1282 asks for TE and RE to be clear first, but working drivers switch the FIFOs on later.
    PFIFO.resetsTo(sizeCode * 0x11);
    SFIFO.cell.oneClears = SFIFO.cell.writable;
    CFIFO.onWrite(({ written }) => {
      if (CFIFO.fieldOf(written, 'TXFLUSH')) this.transmitter.flush();
      if (CFIFO.fieldOf(written, 'RXFLUSH')) this.receiver.flush();
      this.transmitter.resume();
    });
    for (const register of [CFIFO, SFIFO, TWFIFO, RWFIFO]) register.onWrite(() => this.update());
  }

  private flagEdge(): void {
    const { C1, S2 } = this.registers;
    if (C1.LOOPS || S2.RXEDGIF) return;
    S2.RXEDGIF = 1;
    this.update();
  }

  private update(): void {
    const { transmitter, receiver } = this;
    const { S1, S2, SFIFO, TWFIFO, TCFIFO, RCFIFO } = this.registers;
    if (transmitter.count <= TWFIFO.TXWATER) S1.TDRE = 1;
    if (receiver.atWatermark && S2.LBKDE === 0 && S1.OR === 0) S1.RDRF = 1;
    S1.TC = Number(transmitter.complete);
    TCFIFO.value = transmitter.count;
    RCFIFO.value = receiver.count;
    SFIFO.TXEMPT = Number(transmitter.count === 0);
    SFIFO.RXEMPT = Number(receiver.count === 0);
    this.wiring.rts.drive(this.rtsLevel());
    this.request();
    this.console.resume();
  }

  private rtsLevel(): Level {
    const { MODEM } = this.registers;
    if (MODEM.RXRTSE) return this.receiver.atWatermark ? 1 : 0;
    if (MODEM.TXRTSE) return Number(this.transmitter.requesting) === MODEM.TXRTSPOL ? 1 : 0;
    return 1;
  }

  private request(): void {
    const { wiring, card } = this;
    const { BDH, C2, C3, C5, S1, S2, CFIFO, SFIFO } = this.registers;
    const empty = S1.TDRE & C2.TIE;
    const full = S1.RDRF & C2.RIE;
    const status =
      (empty & ~C5.TDMAS) |
      (full & ~C5.RDMAS) |
      (S1.TC & C2.TCIE) |
      (S1.IDLE & C2.ILIE) |
      (S2.LBKDIF & BDH.LBKDIE) |
      (S2.RXEDGIF & BDH.RXEDGIE);
    const error =
      (S1.value & C3.value & ERROR_FLAGS) |
      (SFIFO.TXOF & CFIFO.TXOFE) |
      (SFIFO.RXUF & CFIFO.RXUFE) |
      (SFIFO.value & CFIFO.value & RECEIVE_OVERFLOW);
    wiring.statusIrq(status !== 0 || card?.statusRequest === true);
    wiring.errorIrq(error !== 0 || card?.errorRequest === true);
    wiring.transmitDma.set((empty & C5.TDMAS) !== 0);
    wiring.receiveDma.set((full & C5.RDMAS) !== 0);
  }
}
