// Chapter 43, SPI (DSPI): its registers, FIFOs and requests.
import { type Context, HERE } from '../../kernel';
import { SPI_LAYOUT } from '../layouts/spi.generated';
import { Fifo } from './fifo';
import { Master } from './master';
import type { DspiRegisters, DspiWiring, FrameQueue } from './parts';
import { Slave } from './slave';

/** Each has the same place in SR as its enable has in RSER, where the DMA select is the bit below. */
const TFFF = 1 << 25;
const RFDF = 1 << 17;

/** It reads as one on mask rev 2. */
const SR_RESERVED = 1 << 16;

export class Dspi implements FrameQueue {
  private readonly registers: DspiRegisters;
  private readonly transmitFifo: Fifo;
  private readonly receiveFifo: Fifo;
  private readonly master: Master;
  private readonly slave: Slave;
  private readonly flags: number;
  /** A frame that found the RX FIFO full waits in the shift register. */
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly wiring: DspiWiring,
  ) {
    const bank = context.bank(SPI_LAYOUT);
    bank.holeFaults = () => true;
    const registers = (this.registers = bank.registers);
    const { MCR, CTARn, SR, RSER, PUSHR, POPR, TXFRn, RXFRn } = registers;
    this.state = context.keep(() => ({
      waiting: null as number | null,
      /** What has become of the frames that filled the RX FIFO when it overflowed. */
      leftovers: 'none' as 'none' | 'unread' | 'being read',
    }));
    this.transmitFifo = new Fifo(context, TXFRn, () => MCR.DIS_TXF);
    this.receiveFifo = new Fifo(context, RXFRn, () => MCR.DIS_RXF);
    this.master = new Master(context, registers, wiring, this);
    this.slave = new Slave(context, registers, wiring, this);
    const flags = ['TCF', 'EOQF', 'TFUF', 'TFFF', 'RFOF', 'RFDF'] as const;
    this.flags = SR.mask(...flags);

    MCR.onWrite(({ previous }) => this.writeControl(MCR.fieldOf(previous, 'MSTR')));
    for (const ctar of CTARn) ctar.onWrite(() => MCR.MSTR && this.master.configure());
    SR.readOnly('TXRXS')
      .writeOneToClear(...flags)
      .onWrite(() => this.update());
    RSER.onWrite(() => this.update());
    PUSHR.readWrite().onWrite(() => this.push());
    POPR.compute(() => this.receiveFifo.oldest).onRead(() => this.pop());
    POPR.cell.writeFaults = true;
    wiring.transmitDma.done.on(() => this.acknowledge(TFFF));
    wiring.receiveDma.done.on(() => this.acknowledge(RFDF));
    context.onReset(() => this.writeControl(1));
  }

  get enabled(): boolean {
    const { MCR, SR } = this.registers;
    return !MCR.HALT && !MCR.MDIS && !SR.EOQF && !(MCR.DOZE && this.wiring.dozing());
  }

  get next(): number | null {
    return this.transmitFifo.count > 0 ? this.transmitFifo.oldest : null;
  }

  startFrame(): number | null {
    const { SR } = this.registers;
    const { next } = this;
    if (next === null) SR.TFUF = 1;
    if (this.state.waiting !== null) {
      SR.RFOF = 1;
      this.state.leftovers = 'unread';
    }
    this.transmitFifo.pop();
    return next;
  }

  finishFrame(received: number, endOfQueue: boolean): void {
    const { MCR, SR, TCR } = this.registers;
    if (!this.receiveFifo.full) this.receiveFifo.push(received);
    else if (this.state.waiting === null || MCR.ROOE) this.state.waiting = received;
    TCR.SPI_TCNT++;
    SR.TCF = 1;
    if (endOfQueue) SR.EOQF = 1;
  }

  /** TFFF and RFDF set by themselves, but only firmware or the DMA clears them. */
  update(): void {
    const { transmitFifo, receiveFifo, wiring } = this;
    const { SR, RSER } = this.registers;
    this.master.resume();
    const running = this.enabled || this.master.busy || this.slave.busy;
    SR.value =
      (SR.value & this.flags) |
      (SR.cell.resetValue & SR_RESERVED) |
      (running ? 1 << 30 : 0) |
      (transmitFifo.full ? 0 : TFFF) |
      (receiveFifo.count > 0 ? RFDF : 0) |
      (transmitFifo.count << 12) |
      (transmitFifo.pointer << 8) |
      (receiveFifo.count << 4) |
      receiveFifo.pointer;
    const requests = SR.value & RSER.value & this.flags;
    const toDma = (RSER.value << 1) & (TFFF | RFDF);
    wiring.irq((requests & ~toDma) !== 0);
    wiring.transmitDma.set((requests & toDma & TFFF) !== 0);
    wiring.receiveDma.set((requests & toDma & RFDF) !== 0);
  }

  followPowerMode(stopped: boolean): void {
    if (stopped && this.master.busy)
      this.context.notModelled(
        'waiting for the end of a frame before a stop mode',
        'Set MCR[HALT], and wait for SR[TXRXS] to clear before stopping',
      );
    if (this.registers.MCR.DOZE) this.update();
  }

  private writeControl(wasMaster: number): void {
    const { MCR } = this.registers;
    if (MCR.CLR_TXF) this.transmitFifo.clear();
    if (MCR.CLR_RXF) {
      this.receiveFifo.clear();
      this.state.waiting = null;
      this.state.leftovers = 'none';
    }
    MCR.CLR_TXF = MCR.CLR_RXF = 0;
    if (MCR.MTFE) this.context.notModelled('the modified transfer format (MCR[MTFE])', 'Clear MTFE');
    if (wasMaster && !MCR.MSTR) this.master.turnOff();
    this.slave.turn(!MCR.MSTR && !MCR.MDIS);
    if (MCR.MSTR) this.master.configure();
    this.update();
  }

  private push(): void {
    const { MCR, PUSHR } = this.registers;
    if (MCR.MDIS) return;
    if (this.transmitFifo.full) this.reportFullTransmitFifo();
    if (MCR.MSTR && this.state.leftovers === 'being read') this.reportOverflow();
    this.transmitFifo.push(PUSHR.value);
    if (!MCR.MSTR) this.slave.showFirstBit();
    this.update();
  }

  private pop(): void {
    const { state, receiveFifo } = this;
    if (this.registers.MCR.MDIS) return;
    receiveFifo.pop();
    if (state.waiting !== null && !receiveFifo.full) {
      receiveFifo.push(state.waiting);
      state.waiting = null;
    }
    if (state.leftovers !== 'none') {
      state.leftovers = receiveFifo.count > 0 ? 'being read' : 'none';
      if (!this.registers.MCR.MSTR) this.reportOverflow();
    }
    this.update();
  }

  private reportFullTransmitFifo(): void {
    const { name } = this.context;
    this.context.report(
      'data-lost',
      `${name}_PUSHR was written${HERE} while the TX FIFO was full, so that frame is never sent. ` +
        `Before each write, clear ${name}_SR[TFFF] and wait for it to set again.`,
    );
  }

  /** A master that only sends lets the RX FIFO overflow, and may drain it later. Neither is a mistake. */
  private reportOverflow(): void {
    const { name } = this.context;
    this.state.leftovers = 'none';
    this.context.report(
      'data-lost',
      `${name}'s RX FIFO overflowed (${name}_SR[RFOF]), so ${name}_POPR gives old frames, and newer ones are lost. ` +
        'Read POPR once for every frame, or set MCR[CLR_RXF] before a transfer whose answer matters.',
    );
  }

  private acknowledge(flag: number): void {
    this.registers.SR.value &= ~flag;
    this.update();
  }
}
