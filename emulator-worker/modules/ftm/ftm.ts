// Chapter 37, the FlexTimer: its registers, as the bus sees them.
import type { Context, RegisterHandle, RegisterWrite } from '../../kernel';
import { FTM0_LAYOUT } from '../layouts/ftm.generated';
import { type Channel, Mode } from './channel';
import { Engine } from './engine';
import { CHANNEL_FLAGS, FAULT_FLAGS, FAULT_SHIFT, TOF, TRIGF } from './flags';
import { type FtmRegisters, type FtmWiring, Pair } from './parts';

/** Where TOF, CHF, TRIGF and FAULTF each lie in their registers. */
const FLAG_BIT = 0x80;
const EVERY_PAIR = 0x0101_0101;
const REPEATABLE = { repeatable: true };

function zerosIn({ written, lanes }: RegisterWrite): number {
  return ~written & lanes;
}

export class Ftm {
  private readonly registers: FtmRegisters;
  private readonly engine: Engine;
  private readonly state;

  constructor(
    private readonly context: Context,
    wiring: FtmWiring,
  ) {
    // The layouts differ only in their number of channels.
    const bank = context.bank(wiring.layout as typeof FTM0_LAYOUT);
    // The manual makes absent channels fault too, yet its memory map lists them, so they only raise a diagnostic.
    bank.holeFaults = () => wiring.channels.length === FTM0_LAYOUT.CnV.at.length;
    this.registers = bank.registers;
    this.engine = new Engine(context, this.registers, wiring);
    this.state = context.keep(() => ({ protectionRead: false }));
    bank.beforeWrites(() => this.engine.catchUp());
    this.declareCounter();
    for (const channel of this.engine.channels) this.declareChannel(channel);
    this.declareStatus();
    this.declareSettings();
    this.declareWriteProtection();
    for (const cell of bank.cells) cell.afterWrite.push(() => this.engine.settle());
    context.onReset(() => this.reconfigure());
  }

  /** Call it when the SIM has routed the inputs anew. */
  reconfigure(): void {
    this.engine.handle(() => this.engine.configure());
  }

  private declareCounter(): void {
    const { engine } = this;
    const { SC, CNT, MODE } = this.registers;
    const { counter, flags, overflow, prescaler } = engine;
    this.showFlag(SC, TOF, () => overflow.flagAt).onWrite((write) => {
      if (zerosIn(write) & FLAG_BIT) flags.writeZero(TOF);
    });
    CNT.readOnly()
      .compute(
        () => {
          engine.catchUp();
          return counter.value;
        },
        () => prescaler.timeOf(counter.tick + 1),
      )
      .onWrite(({ written }) =>
        MODE.CAPTEST ? engine.testCapture(written & 0xffff) : engine.restartCounter(),
      );
  }

  private declareChannel(channel: Channel): void {
    const { engine } = this;
    const { CnSC, CnV, flag, index } = channel;
    this.showFlag(CnSC, flag, () => channel.matchAt).onWrite((write) => {
      if (zerosIn(write) & FLAG_BIT) this.clearChannelFlags(flag);
    });
    CnV.guard(({ written }) => {
      if (channel.mode !== Mode.Capture && channel.mode !== Mode.DualCapture) return ~0;
      if (written !== 0 && channel.edgeOrLevel === 0) this.reportLostValue(channel);
      return 0;
    });
    engine.wiring.channels[index].dma.done.on(() =>
      engine.handle(() => CnSC.DMA && engine.flags.clear(flag)),
    );
  }

  private declareStatus(): void {
    const { engine } = this;
    const { STATUS, EXTTRIG, FMS } = this.registers;
    const { channels, faults, flags, prescaler, trigger } = engine;
    STATUS.readOnly()
      .compute(
        () => {
          engine.catchUp();
          return flags.value & CHANNEL_FLAGS;
        },
        () => prescaler.timeOf(channels.reduce((next, { matchAt }) => Math.min(next, matchAt), Infinity)),
      )
      .onRead(() => flags.noteRead(CHANNEL_FLAGS), REPEATABLE)
      .onWrite((write) => this.clearChannelFlags(zerosIn(write) & CHANNEL_FLAGS));
    this.showFlag(EXTTRIG.readOnly('TRIGF'), TRIGF, () => trigger.matchAt).onWrite((write) => {
      if (zerosIn(write) & FLAG_BIT) flags.writeZero(TRIGF);
    });
    const faultInput = FMS.mask('FAULTIN');
    FMS.readOnly()
      .compute(
        () => {
          const detected = (flags.value & FAULT_FLAGS) >> FAULT_SHIFT;
          return FMS.value | detected | (detected ? FLAG_BIT : 0) | (faults.present ? faultInput : 0);
        },
        () => Infinity,
      )
      .onRead(() => {
        flags.noteRead(FAULT_FLAGS);
        this.state.protectionRead = FMS.WPEN === 1;
      }, REPEATABLE)
      .onWrite((write) => {
        const zeros = zerosIn(write);
        const cleared = zeros & FLAG_BIT && !faults.present ? ~0 : zeros & ~faults.present;
        flags.writeZero((cleared << FAULT_SHIFT) & FAULT_FLAGS);
      });
  }

  private declareSettings(): void {
    const { engine, registers } = this;
    const { SC, CnSC, MODE, COMBINE, DEADTIME, EXTTRIG, POL, FILTER, FLTCTRL, QDCTRL, CONF, FLTPOL } =
      registers;
    const { CnV, MOD, CNTIN, OUTMASK, INVCTRL, SWOCTRL, SYNC, SYNCONF } = registers;
    const settings: RegisterHandle[] = [SC, ...CnSC, MODE, COMBINE, DEADTIME, EXTTRIG, POL, FILTER, FLTCTRL];
    for (const register of [...settings, QDCTRL, CONF, FLTPOL]) {
      register.onWrite(({ previous }) => previous !== register.value && engine.configure());
    }
    for (const register of [...CnV, MOD, CNTIN, OUTMASK, INVCTRL, SWOCTRL, SYNC, SYNCONF]) {
      register.onWrite(() => engine.loadAtOnce());
    }
    MODE.readOnly('INIT').onWrite(
      ({ written }) => MODE.fieldOf(written, 'INIT') && engine.initializeOutputs(),
    );
  }

  private declareWriteProtection(): void {
    const { SC, CnSC, MODE, COMBINE, DEADTIME, POL, FLTCTRL, QDCTRL, FLTPOL, FMS } = this.registers;
    const protect = (register: RegisterHandle, mask = ~0): void => {
      register.guard(() => (MODE.WPDIS ? ~0 : ~mask));
    };
    protect(SC, SC.mask('CPWMS', 'CLKS', 'PS'));
    for (const register of CnSC) protect(register, register.mask('MSB', 'MSA', 'ELSB', 'ELSA'));
    protect(MODE, MODE.mask('FAULTM', 'CAPTEST', 'FTMEN'));
    protect(COMBINE, ~((Pair.DECAP | Pair.SYNCEN) * EVERY_PAIR));
    protect(FLTCTRL, ~FLTCTRL.mask('FFVAL'));
    protect(QDCTRL, QDCTRL.mask('QUADEN'));
    for (const register of [DEADTIME, POL, FLTPOL]) protect(register);

    const setProtection = (enabled: number): void => {
      FMS.WPEN = enabled;
      MODE.WPDIS = enabled ^ 1;
      this.state.protectionRead = false;
    };
    FMS.onWrite(({ written }) => FMS.fieldOf(written, 'WPEN') && setProtection(1));
    MODE.readOnly('WPDIS').onWrite(({ written }) => {
      if (MODE.fieldOf(written, 'WPDIS') && this.state.protectionRead) setProtection(0);
    });
  }

  private showFlag(register: RegisterHandle, flag: number, nextSetAt: () => number): RegisterHandle {
    const { engine } = this;
    return register
      .compute(
        () => {
          engine.catchUp();
          return register.value | (engine.flags.has(flag) ? FLAG_BIT : 0);
        },
        () => engine.prescaler.timeOf(nextSetAt()),
      )
      .onRead(() => engine.flags.noteRead(flag), REPEATABLE);
  }

  /** A flag that requests DMA is cleared only by the transfer. */
  private clearChannelFlags(flags: number): void {
    for (const { CnSC, flag } of this.engine.channels) {
      if (flags & flag && !(CnSC.DMA && CnSC.CHIE)) this.engine.flags.writeZero(flag);
    }
  }

  private reportLostValue({ index }: Channel): void {
    const { name } = this.context;
    this.context.report(
      'ftm-pending',
      `A write to ${name}_C${index}V was ignored, as the channel is still an input. Set ${name}_C${index}SC first.`,
    );
  }
}
