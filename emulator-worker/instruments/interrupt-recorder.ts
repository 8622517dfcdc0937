import { type Board, exceptionNames, type Processor } from '../board';
import { SUPPLY_VOLTS } from '../kernel';
import { Recorder, type RecorderOptions } from './recorder';

/** Exception numbers, by channel name. */
export function interruptChannels({ part }: Board): Map<string, number> {
  return new Map([...exceptionNames(part)].map(([exception, name]) => [`IRQ ${name}`, exception]));
}

/** High from a handler's first instruction to its return, also while a more urgent one interrupts it. */
export class InterruptRecorder extends Recorder {
  private readonly processor: Processor;

  constructor(
    board: Board,
    private readonly exception: number,
    options: RecorderOptions,
  ) {
    super(board, options);
    const processor = (this.processor = board.processor);
    // The scheduler's time lags behind a running core.
    const coreTime = (): number => this.sinceMade(processor.time);
    this.subscriptions.push(
      processor.hooks.entered.on((entered) => entered === exception && this.write(coreTime(), true)),
      processor.hooks.leaving.on((left) => left === exception && this.write(coreTime(), false)),
      board.resets.happened.on(() => this.note()),
    );
    this.note();
  }

  protected note(): void {
    const active = this.processor.nvic.is('active', this.exception);
    if (this.track.logicAt(Infinity) !== (active ? '1' : '0')) this.write(this.now, active);
  }

  protected flush(): void {}

  private write(time: number, active: boolean): void {
    if (!this.replaying) this.track.step(time, active ? SUPPLY_VOLTS : 0);
  }
}
