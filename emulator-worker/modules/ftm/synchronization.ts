// Chapter 37.4.11 and 37.4.27, FTM: software and hardware triggers, loading points and PWMLOAD.
import { HERE, MILLISECOND, type Timer } from '../../kernel';
import { Input } from './input';
import { bitOf, type FtmParts } from './parts';
import { Load, type WriteBuffers } from './write-buffers';

/** What one trigger does: the bits of SYNCONF from SWRSTCNT, or from HWRSTCNT. */
enum Effect {
  Counter = 0x01,
  Values = 0x02,
  Mask = 0x04,
  Inversion = 0x08,
  SoftwareControl = 0x10,
}

const [SOFTWARE_EFFECTS_SHIFT, HARDWARE_EFFECTS_SHIFT] = [8, 16];
const TRIGGER_SHIFT = 4;
const PWMLOAD_RULES = Load.Values | Load.PwmLoadOnly;
const UNTIMED_RULES = PWMLOAD_RULES | Load.Mask | Load.Inversion | Load.SoftwareControl | Load.Never;

/** How long a buffer may wait with nothing under way before that is reported. */
const PENDING_PATIENCE = 100 * MILLISECOND;

export class Synchronization {
  private readonly triggers: Input[];
  private readonly patience: Timer;
  private readonly state;

  /** `synchronized` runs when a trigger has loaded buffers, or is to restart the counter. */
  constructor(
    private readonly parts: FtmParts,
    private readonly buffers: WriteBuffers,
    private readonly synchronized: (restartCounter: boolean) => void,
  ) {
    const { context, registers, wiring } = parts;
    this.triggers = wiring.hardwareTriggers.map(
      (route, index) =>
        new Input(parts, `trigger ${index}`, route, (level) => level && this.hardwareTrigger(index), true),
    );
    this.patience = context.timer('pending', () => this.reportPending());
    this.state = context.keep(() => ({ softwareLoads: false, hardwareLoads: false, overdue: false, pc: 0 }));
    registers.SYNC.onWrite(({ written }) => {
      if (registers.SYNC.fieldOf(written, 'SWSYNC')) this.softwareTrigger();
      else if (!registers.SYNC.SWSYNC) this.state.softwareLoads = false;
      this.configure();
    });
  }

  configure(): void {
    const { SYNC } = this.parts.registers;
    this.triggers.forEach((input, index) => input.listen(bitOf(SYNC, TRIGGER_SHIFT + index) === 1));
  }

  /** The counter tick at which something will next be loaded or cleared. */
  nextLoad(awaited: number): number {
    const { counter } = this.parts;
    if (awaited & Load.NextCount) return counter.tick + 1;
    const overflow = awaited & Load.Overflow ? counter.nextOverflow() : Infinity;
    return Math.min(overflow, this.nextLoadingPoint(counter.tick), this.nextPwmLoad(counter.tick));
  }

  /** The counter has just stepped. Returns the set of buffers that were loaded. */
  load(): number {
    const { tick } = this.parts.counter;
    const overflowed = this.parts.counter.nextOverflow(tick - 1) === tick;
    return this.buffers.load(
      Load.NextCount |
        (overflowed ? Load.Overflow : 0) |
        (this.nextLoadingPoint(tick - 1) === tick ? this.passLoadingPoint() : 0) |
        (this.nextPwmLoad(tick - 1) === tick ? this.passPwmLoad() : 0),
    );
  }

  /** The quadrature decoder has gone round from MOD to CNTIN. */
  loadAtWrap(): number {
    const { SYNC } = this.parts.registers;
    return this.buffers.load((SYNC.CNTMIN || SYNC.CNTMAX ? this.passLoadingPoint() : 0) | this.passPwmLoad());
  }

  /** Times the writes that nothing under way will load. */
  watchPending(awaited: number): void {
    const stranded = (awaited & this.strandedRules(awaited)) !== 0;
    if (stranded === this.state.overdue) return;
    this.state.overdue = stranded;
    this.state.pc = this.parts.context.programCounter;
    if (stranded) this.patience.after(PENDING_PATIENCE);
    else this.patience.cancel();
  }

  private softwareTrigger(): void {
    const { MODE, SYNC, SYNCONF } = this.parts.registers;
    let effects = Effect.Values;
    if (SYNCONF.SYNCMODE) effects = SYNCONF.value >> SOFTWARE_EFFECTS_SHIFT;
    else if (!MODE.PWMSYNC) effects |= this.legacyEffects;
    this.state.softwareLoads = this.act(effects);
    if (effects & Effect.Counter) SYNC.SWSYNC = 0;
  }

  private hardwareTrigger(index: number): void {
    const { SYNC, SYNCONF } = this.parts.registers;
    if (!SYNCONF.HWTRIGMODE) SYNC.value &= ~(1 << (TRIGGER_SHIFT + index));
    this.configure();
    if (this.act(this.hardwareEffects)) this.state.hardwareLoads = true;
  }

  private get legacyEffects(): number {
    return Effect.Mask | (this.parts.registers.SYNC.REINIT ? Effect.Counter : 0);
  }

  private get hardwareEffects(): number {
    const { MODE, SYNCONF } = this.parts.registers;
    if (SYNCONF.SYNCMODE) return SYNCONF.value >> HARDWARE_EFFECTS_SHIFT;
    return this.legacyEffects | (MODE.PWMSYNC ? 0 : Effect.Values);
  }

  /** True if the values are left for the next loading point. */
  private act(effects: number): boolean {
    const restart = (effects & Effect.Counter) !== 0;
    const rules = rulesOf(effects);
    const loaded = this.buffers.load(restart ? rules : rules & ~Load.Values);
    if (loaded || restart) this.synchronized(restart);
    return !restart && (rules & Load.Values) !== 0;
  }

  private nextLoadingPoint(after: number): number {
    const { counter, registers } = this.parts;
    const { SYNC } = registers;
    if (!SYNC.SWSYNC && !this.state.hardwareLoads) return Infinity;
    if (!counter.upDown) return SYNC.CNTMIN || SYNC.CNTMAX ? counter.nextStart(after) : Infinity;
    return Math.min(
      SYNC.CNTMIN ? counter.nextStart(after) : Infinity,
      SYNC.CNTMAX ? counter.nextTop(after) : Infinity,
    );
  }

  private passLoadingPoint(): number {
    const { state } = this;
    const rules = state.softwareLoads || state.hardwareLoads ? Load.Values : 0;
    state.softwareLoads = state.hardwareLoads = false;
    this.parts.registers.SYNC.SWSYNC = 0;
    return rules;
  }

  private nextPwmLoad(after: number): number {
    const { counter, registers } = this.parts;
    const { PWMLOAD, MODE, CnV } = registers;
    if (!PWMLOAD.LDOK || !MODE.FTMEN) return Infinity;
    let next = counter.nextOverflow(after);
    for (let index = 0; index < CnV.length; index++) {
      if (bitOf(PWMLOAD, index)) next = Math.min(next, counter.nextMatch(CnV[index].value, after));
    }
    return next;
  }

  private passPwmLoad(): number {
    const { PWMLOAD } = this.parts.registers;
    const rules = PWMLOAD.LDOK ? PWMLOAD_RULES : 0;
    PWMLOAD.LDOK = 0;
    return rules;
  }

  private strandedRules(awaited: number): number {
    if (!(awaited & UNTIMED_RULES)) return 0;
    const { SYNC, PWMLOAD } = this.parts.registers;
    let coming = SYNC.TRIG0 || SYNC.TRIG1 || SYNC.TRIG2 ? rulesOf(this.hardwareEffects) : 0;
    if (this.state.softwareLoads || this.state.hardwareLoads) coming |= Load.Values;
    if (!SYNC.CNTMIN && !SYNC.CNTMAX && !(this.hardwareEffects & Effect.Counter)) coming &= ~Load.Values;
    if (PWMLOAD.LDOK) coming |= PWMLOAD_RULES;
    return UNTIMED_RULES & ~coming;
  }

  private reportPending(): void {
    const { context, registers } = this.parts;
    const { SYNC, SYNCONF } = registers;
    const { awaited } = this.buffers;
    const stranded = awaited & this.strandedRules(awaited);
    const rule = stranded & -stranded;
    let advice = 'Enable its synchronisation in SYNC and SYNCONF, then set SYNC[SWSYNC].';
    if (rule === Load.Never)
      advice = "Set its pair's COMBINE[SYNCEN] and then PWMLOAD[LDOK], or clear MODE[FTMEN].";
    else if (rule & PWMLOAD_RULES) {
      if (!SYNC.CNTMIN && !SYNC.CNTMAX) advice = 'Set PWMLOAD[LDOK], or SYNC[SWSYNC] with CNTMIN or CNTMAX.';
      else if (SYNCONF.SYNCMODE && !SYNCONF.SWWRBUF)
        advice = 'Set PWMLOAD[LDOK], or SYNCONF[SWWRBUF] and SYNC[SWSYNC].';
      else advice = 'Set PWMLOAD[LDOK] or SYNC[SWSYNC] after the write.';
    }
    context.report(
      'ftm-pending',
      `A write to ${context.name}_${this.buffers.waitingFor(rule)}${HERE} waits for a synchronisation that has not come. ${advice}`,
      this.state.pc,
    );
  }
}

function rulesOf(effects: number): number {
  return (
    (effects & Effect.Values ? Load.Values : 0) |
    (effects & Effect.Mask ? Load.Mask : 0) |
    (effects & Effect.Inversion ? Load.Inversion : 0) |
    (effects & Effect.SoftwareControl ? Load.SoftwareControl : 0)
  );
}
