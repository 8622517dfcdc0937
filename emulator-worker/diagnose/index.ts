// The diagnostics that no single module can see. They never change the run, and all their state is in snapshots.
import type { BootImage } from '../chip/reset-sequencer';
import { explain } from './explain';
import { InterruptMonitor } from './interrupts';
import { MaskedSpinMonitor } from './masked-spin';
import { PollingMonitor } from './polling';
import type { Program } from './program';
import { StackMonitor, type StackUse } from './stack';
import { UninitializedMonitor } from './uninitialized';

export type { StackUse };

/** A little over a tenth of a second, so that the looks do not keep step with a periodic interrupt. */
const LOOK_SECONDS = 0.100_37;

export interface MonitorOptions {
  readonly image: BootImage;
  readonly checkUninitialized: boolean;
}

export class Monitors {
  private readonly stack: StackMonitor;
  private readonly uninitialized: UninitializedMonitor | null;

  constructor(program: Program, { image, checkUninitialized }: MonitorOptions) {
    const { core, fabric, kernel } = program.chip;
    const { hooks, state: cpu } = core;
    const context = fabric.context('monitors');
    const interrupts = new InterruptMonitor(context, program);
    const polling = new PollingMonitor(context, program);
    const spin = new MaskedSpinMonitor(context, program);
    this.stack = new StackMonitor(context, program);
    this.uninitialized = checkUninitialized ? new UninitializedMonitor(context, program, image) : null;
    kernel.diagnostics.explain = (entry) => explain(program, entry);

    // The alarm is no event: it rings only between two instructions, so it costs a sleeping chip nothing.
    const alarm = context.keep(() => ({ cycle: 0, nextLook: 0, slept: false }));
    const setAlarm = (cycle: number): number => (hooks.alarmCycle = alarm.cycle = cycle);
    core.slept.on(() => (alarm.slept = true));
    hooks.onAlarm = () => {
      if (cpu.cycles >= alarm.nextLook) {
        alarm.nextLook = cpu.cycles + Math.max(1, Math.ceil(fabric.clocks.core.hz * LOOK_SECONDS));
        interrupts.look();
        spin.look();
        if (alarm.slept) polling.forget();
        else polling.look();
        alarm.slept = false;
      }
      const tracing = [polling.trace(), spin.trace()].includes(true);
      setAlarm(tracing ? cpu.cycles + 1 : alarm.nextLook);
    };
    context.onReset(() => setAlarm(0));
    context.onRestore(() => setAlarm(alarm.cycle));
    setAlarm(0);
  }

  get mainStack(): StackUse | null {
    return this.stack.mainStack;
  }

  readSymbols(firmware: Program['firmware']): void {
    this.stack.readSymbols(firmware.symbols);
  }

  /** For writes that do not pass the bus. */
  markWritten(address: number, length: number): void {
    this.uninitialized?.markWritten(address, length);
  }
}
