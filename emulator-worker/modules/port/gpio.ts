// Chapter 48, general purpose input and output.
import {
  type Context,
  Latch,
  LATCH_LEVELS,
  LATCH_QUIET_FALLS,
  LATCH_QUIET_RISES,
  type LatchOwner,
  type Level,
  type RegisterCell,
  type Registers,
} from '../../kernel';
import { GPIO_LAYOUT } from '../layouts/gpio.generated';
import type { Pad } from './pad';
import { UnmuxedOutputs } from './unmuxed-outputs';

export interface GpioWiring {
  readonly pads: readonly Pad[];
  /** The inputs are sampled only while the PORT module has its clock. */
  portClocked(): boolean;
}

export class Gpio implements LatchOwner {
  readonly registers: Registers<typeof GPIO_LAYOUT>;
  private readonly output: RegisterCell;
  private readonly direction: RegisterCell;
  private readonly unmuxed: UnmuxedOutputs;
  private readonly padByIndex: (Pad | undefined)[] = Array.from({ length: 32 });
  private readonly latch = new Latch(this);
  /** PDOR, as far as the pins have followed it. */
  private levels = 0;
  /** Masks of pins: those that are known to lead their nets, and those that must be looked at again. */
  private leading = 0;
  private stale = ~0;

  constructor(context: Context, { pads, portClocked }: GpioWiring) {
    this.registers = context.bank(GPIO_LAYOUT).registers;
    this.unmuxed = new UnmuxedOutputs(context, pads);
    for (const pad of pads) {
      this.padByIndex[pad.index] = pad;
      pad.net.onAudienceChanged = pad.onConfigured = () => this.forget(1 << pad.index);
    }
    const { PDOR, PSOR, PCOR, PTOR, PDIR, PDDR } = this.registers;
    this.output = PDOR.cell;
    this.direction = PDDR.cell;

    PDOR.onWrite(() => this.setOutputs(PDOR.value | 0));
    PSOR.acts((written) => this.setOutputs(this.levels | written));
    PCOR.acts((written) => this.setOutputs(this.levels & ~written));
    PTOR.acts((written) => this.setOutputs(this.levels ^ written));
    PDDR.onWrite(({ previous }) => {
      this.forget(previous ^ PDDR.value);
      this.drive(previous ^ PDDR.value);
    });
    this.latch.writtenBy(PDOR.cell, 'store');
    this.latch.writtenBy(PSOR.cell, 'set');
    this.latch.writtenBy(PCOR.cell, 'clear');
    this.latch.writtenBy(PTOR.cell, 'toggle');
    const restart = (): void => {
      this.latch.slots[LATCH_LEVELS] = this.levels = PDOR.value | 0;
      this.forget(~0);
    };
    context.onReset(restart);
    context.onRestore(restart);
    PDIR.compute(
      () => (portClocked() ? pads.reduce((levels, pad) => levels | (pad.input << pad.index), 0) : 0),
      () => pads.reduce((time, pad) => Math.min(time, pad.net.nextEdgeTime), Infinity),
    );
  }

  follow(levels: number): void {
    const changed = levels ^ this.levels;
    this.levels = levels;
    this.output.value = levels >>> 0;
    if (changed === 0) return;
    if ((changed & (changed - 1)) === 0 && (changed & this.leading) !== 0)
      return (this.padByIndex[31 - Math.clz32(changed)] as Pad).flip((levels & changed) === 0 ? 0 : 1);
    this.drive(changed & this.direction.value);
    if (changed & this.stale) this.review(changed & this.stale);
  }

  private setOutputs(levels: number): void {
    this.follow((this.latch.slots[LATCH_LEVELS] = levels));
  }

  private forget(pins: number): void {
    const { slots } = this.latch;
    this.stale |= pins;
    this.leading &= ~pins;
    slots[LATCH_QUIET_RISES] &= ~pins;
    slots[LATCH_QUIET_FALLS] &= ~pins;
  }

  private review(pins: number): void {
    const { slots } = this.latch;
    this.stale &= ~pins;
    for (let left = pins; left !== 0; left &= left - 1) {
      const pin = left & -left;
      const pad = this.padByIndex[31 - Math.clz32(pin)];
      const drives = pad && (this.direction.value & pin) !== 0;
      if (drives && !pad.leadsAsGpio) continue;
      const audience = drives ? pad.net.audience : 0;
      if (drives) this.leading |= pin;
      if (!(audience & 0b10)) slots[LATCH_QUIET_RISES] |= pin;
      if (!(audience & 0b01)) slots[LATCH_QUIET_FALLS] |= pin;
    }
  }

  private drive(pins: number): void {
    for (let left = pins; left !== 0; left &= left - 1) {
      const index = 31 - Math.clz32(left & -left);
      const level = ((this.levels >>> index) & 1) as Level;
      const isOutput = ((this.direction.value >>> index) & 1) === 1;
      const pad = this.padByIndex[index];
      if (pad && !pad.driveGpio(isOutput ? level : null)) this.unmuxed.driven(pad, isOutput);
    }
  }
}
