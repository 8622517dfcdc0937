// Chapter 46, SDHC: registers, interrupts, the SD clock and card detection.
import type { Clock, Context, RegisterBank, RegisterWrite, Timer } from '../../kernel';
import { sdClockWave } from '../../protocols/sd/channel';
import { SDHC_LAYOUT } from '../layouts/sdhc.generated';
import { AUTO_CMD12, CommandAgent, ResponseType } from './command-agent';
import { DataAgent } from './data-agent';
import { reportErrors } from './errors';
import { lineOf, type SdhcCore, type SdhcFlag, type SdhcRegisters, type SdhcWiring } from './parts';

const CMDTYP = { normal: 0, abort: 3 };
const INITIAL_CLOCKS = 80;
/** A card needs these after its last bit. */
const TRAILING_CLOCKS = 8;
const TOP_BYTE = 0xff00_0000;
const INTERRUPT_LINE = 1;
const DETECT_LINE = 3;

export class Sdhc implements SdhcCore {
  readonly registers: SdhcRegisters;
  readonly edges: Clock;
  private readonly bank: RegisterBank<typeof SDHC_LAYOUT>;
  private readonly commands: CommandAgent;
  private readonly data: DataAgent;
  private readonly initializing: Timer;
  private readonly trailing: Timer;
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly wiring: SdhcWiring,
  ) {
    this.bank = context.bank(SDHC_LAYOUT);
    this.registers = this.bank.registers;
    this.edges = context.clock('SD clock edges');
    /** `repeated` holds BRR or BWR if it was cleared and came back, as the buffer was still ready. */
    this.state = context.keep(() => ({ inserted: false, working: false, repeated: 0 }));
    const lines = wiring.data.map(lineOf);
    this.commands = new CommandAgent(context, this, lineOf(wiring.cmd), ({ automatic }, answered) =>
      this.data.commandEnded(automatic, answered),
    );
    this.data = new DataAgent(context, this, lines, wiring.bus, () => this.commands.issue(AUTO_CMD12));
    this.initializing = context.timer('initial clocks', () => {
      this.registers.SYSCTL.INITA = 0;
      this.update();
    });
    this.trailing = context.timer('trailing clocks', () => this.update());
    for (const signal of [wiring.cmd, ...wiring.data]) signal.idleLevel = 1;
    lines[DETECT_LINE].onChange(() => this.detectCard());
    lines[INTERRUPT_LINE].onChange(() => this.cardInterrupts && this.update());
    this.declareStatus();
    this.declareControl();
    context.onReset(() => {
      for (const signal of [wiring.cmd, ...wiring.data]) signal.drive(null);
      wiring.dclk.drive(sdClockWave(this.edges));
      this.update();
    });
  }

  raise(...flags: SdhcFlag[]): void {
    reportErrors(this.context, flags);
    this.setFlags(...flags);
  }

  private setFlags(...flags: SdhcFlag[]): void {
    const { IRQSTAT, IRQSTATEN } = this.registers;
    IRQSTAT.value |= IRQSTAT.mask(...flags) & IRQSTATEN.value;
  }

  update(): void {
    const { IRQSTAT, IRQSTATEN, IRQSIGEN } = this.registers;
    const ready = this.bufferFlags;
    if (this.cardInterrupts) this.raise('CINT');
    IRQSTAT.value = ((IRQSTAT.value & ~(this.state.repeated & ~ready)) | ready) & IRQSTATEN.value;
    this.state.repeated &= ready;
    this.gateClock();
    this.wiring.irq((IRQSTAT.value & IRQSIGEN.value) !== 0);
  }

  /** An SDIO card holds DAT1 low. A wave on it is data, and an unconnected pin asks for nothing. */
  private get cardInterrupts(): boolean {
    const { net } = this.wiring.data[INTERRUPT_LINE];
    return this.data.interruptPeriod && net?.level === 0 && !net.wave && net.driven;
  }

  private get bufferFlags(): number {
    const { fields } = SDHC_LAYOUT.IRQSTAT;
    return (Number(this.data.readable) << fields.BRR[0]) | (Number(this.data.writable) << fields.BWR[0]);
  }

  private declareStatus(): void {
    const { BLKATTR, XFERTYP, DATPORT, PRSSTAT, IRQSTAT, IRQSTATEN, IRQSIGEN, FEVT, AC12ERR } =
      this.registers;
    const { data } = this;
    BLKATTR.compute(
      () => (XFERTYP.MSBSEL ? BLKATTR.value : BLKATTR.BLKSIZE | 0x1_0000),
      () => Infinity,
    );
    DATPORT.compute(() => data.nextWord)
      .onRead(() => {
        data.popWord();
        this.update();
      })
      .onWrite(({ written }) => {
        data.pushWord(written);
        this.update();
      });
    PRSSTAT.compute(
      () => this.presentState(),
      () => this.linesStableUntil(),
    );
    IRQSTAT.writeOneToClear().onWrite(({ written }) => {
      this.state.repeated |= written & this.bufferFlags;
      this.update();
    });
    for (const register of [IRQSTATEN, IRQSIGEN]) register.onWrite(() => this.update());
    FEVT.onWrite(({ written }) => {
      const forced = (name: keyof typeof SDHC_LAYOUT.FEVT.fields): boolean =>
        FEVT.fieldOf(written, name) === 1;
      const autoErrors = (['AC12NE', 'AC12TOE', 'AC12CE', 'AC12EBE', 'AC12IE', 'CNIBAC12E'] as const).filter(
        forced,
      );
      AC12ERR.value |= AC12ERR.mask(...autoErrors);
      if (autoErrors.length > 0) this.raise('AC12E');
      this.setFlags(
        ...(['CTOE', 'CCE', 'CEBE', 'CIE', 'DTOE', 'DCE', 'DEBE', 'AC12E', 'DMAE', 'CINT'] as const).filter(
          forced,
        ),
      );
      FEVT.value = 0;
      this.update();
    });
  }

  private declareControl(): void {
    const { XFERTYP, PROCTL, SYSCTL, MMCBOOT } = this.registers;
    XFERTYP.guard(({ written }) => {
      const needsData = XFERTYP.fieldOf(written, 'DPSEL') === 1;
      return this.commands.inhibited || (needsData && this.data.inhibited) ? 0 : ~0;
    }).onWrite(({ lanes }) => lanes & TOP_BYTE && this.issue());
    PROCTL.onWrite(() => {
      if (PROCTL.WECINT || PROCTL.WECINS || PROCTL.WECRM)
        this.context.notModelled(
          'waking on a card event',
          'Clear PROCTL[WECINT, WECINS, WECRM], and wake on a pin',
        );
      if (PROCTL.CREQ && !PROCTL.SABGREQ) this.data.resume();
      PROCTL.CREQ = 0;
      this.detectCard();
      this.update();
    });
    SYSCTL.onWrite((write) => this.control(write));
    MMCBOOT.onWrite(
      () => MMCBOOT.BOOTEN && this.context.notModelled('MMC fast boot', 'Clear MMCBOOT[BOOTEN]'),
    );
  }

  private issue(): void {
    const { XFERTYP, CMDARG } = this.registers;
    const { dclk, cmd } = this.wiring;
    for (const signal of [dclk, cmd].filter(({ muxed }) => !muxed))
      this.context.report(
        'pin-not-muxed',
        `The SDHC sends a command, but no pin is muxed to ${signal.name}. ${signal.muxAdvice}`,
      );
    if (XFERTYP.CMDTYP === CMDTYP.abort) this.data.abort();
    else if (XFERTYP.CMDTYP !== CMDTYP.normal)
      this.context.notModelled('SDIO suspend and resume', 'Set XFERTYP[CMDTYP] to 0, or to 3 for an abort');
    else if (!this.data.inhibited && (XFERTYP.DPSEL || XFERTYP.RSPTYP === ResponseType.ShortWithBusy))
      this.data.begin();
    this.commands.issue({
      index: XFERTYP.CMDINX,
      argument: CMDARG.value,
      response: XFERTYP.RSPTYP,
      checksCrc: XFERTYP.CCCEN === 1,
      checksIndex: XFERTYP.CICEN === 1,
      automatic: false,
    });
    this.update();
  }

  private control({ written }: RegisterWrite): void {
    const { SYSCTL, IRQSTAT, PROCTL } = this.registers;
    const { RSTA, RSTC, RSTD } = SYSCTL;
    SYSCTL.value &= ~SYSCTL.mask('RSTA', 'RSTC', 'RSTD');
    if (RSTA || RSTD) {
      this.data.reset();
      IRQSTAT.value &= ~IRQSTAT.mask('TC', 'BGE', 'DINT', 'BWR', 'BRR');
      PROCTL.SABGREQ = 0;
    }
    if (RSTA || RSTC) {
      this.commands.reset();
      IRQSTAT.CC = 0;
    }
    if (RSTA) {
      this.bank.reset();
      this.initializing.cancel();
      this.state.inserted = false;
    } else if (SYSCTL.fieldOf(written, 'INITA') && !this.initializing.armed && !this.commands.active) {
      this.initializing.afterTicks(this.edges, 2 * INITIAL_CLOCKS);
      this.commands.holdOff(INITIAL_CLOCKS);
    }
    SYSCTL.INITA = Number(this.initializing.armed);
    this.update();
  }

  private gateClock(): void {
    const { SYSCTL } = this.registers;
    const { commands, data, state, trailing, edges } = this;
    const working = commands.active || data.needsClock || this.initializing.armed;
    if (state.working && !working) trailing.afterTicks(edges, 2 * TRAILING_CLOCKS + (edges.ticks % 2));
    state.working = working;
    const held = data.holdsClock && !(commands.active && data.mayClockCommand);
    const runs = SYSCTL.SDCLKEN === 1 && !held && (working || trailing.armed || SYSCTL.PEREN === 1);
    const divisor = (2 * SYSCTL.SDCLKFS || 1) * (SYSCTL.DVS + 1);
    if (runs && divisor % 2 === 1)
      this.context.notModelled(
        'an odd divisor of the SD clock',
        'Make it even, with SYSCTL[SDCLKFS] of 1 or more',
      );
    edges.follow(runs ? this.wiring.clock : null, Math.ceil(divisor / 2));
  }

  /** The chip has no card detect pin: only the card's pull-up on DAT3 can tell. */
  private detectCard(): void {
    const { PROCTL } = this.registers;
    const { net } = this.wiring.data[DETECT_LINE];
    if (!PROCTL.CDSS && PROCTL.D3CD && net?.wave) return;
    const inserted = PROCTL.CDSS ? PROCTL.CDTL === 1 : PROCTL.D3CD === 1 && net?.level === 1;
    if (inserted === this.state.inserted) return;
    this.state.inserted = inserted;
    if (PROCTL.CDSS || PROCTL.D3CD) this.raise(inserted ? 'CINS' : 'CRM');
    this.update();
  }

  private presentState(): number {
    const { SYSCTL } = this.registers;
    const { data, state, wiring } = this;
    const { fields } = SDHC_LAYOUT.PRSSTAT;
    const resting = !state.working && !this.trailing.armed;
    const flag = (name: keyof typeof fields, value: boolean | number): number =>
      Number(value) << fields[name][0];
    return (
      flag('CIHB', this.commands.inhibited) |
      flag('CDIHB', data.inhibited) |
      flag('DLA', data.lineActive) |
      flag('SDSTB', true) |
      flag('HCKOFF', resting && !SYSCTL.HCKEN) |
      flag('PEROFF', resting && !SYSCTL.PEREN) |
      flag('SDOFF', !this.edges.running) |
      flag('WTA', data.writeActive) |
      flag('RTA', data.readActive) |
      flag('BWEN', data.writable) |
      flag('BREN', data.readable) |
      flag('CINS', state.inserted) |
      flag('CLSL', wiring.cmd.level) |
      flag(
        'DLSL',
        wiring.data.reduce((levels, { level }, line) => levels | (level << line), 0),
      )
    );
  }

  private linesStableUntil(): number {
    const { cmd, data } = this.wiring;
    return data.reduce(
      (time, { net }) => Math.min(time, net?.nextEdgeTime ?? time),
      cmd.net?.nextEdgeTime ?? Infinity,
    );
  }
}
