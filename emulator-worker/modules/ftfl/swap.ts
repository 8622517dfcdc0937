// Chapter 28, FTFL: the swap of the two program flash blocks. Its state lives in the flash itself.
import { type Context, hex, readBytes, writeBytes } from '../../kernel';
import { Busy, CONFIG_FIELD, type FlashArray, PHRASE_SIZE, type Span } from './flash-array';
import { certain, type CommandObject, operation, type Plan, Refusal } from './operation';
import { TIMES } from './timing';

enum SwapState {
  Uninitialized,
  Ready,
  Update,
  UpdateErased,
  Complete,
}

const REPORT = 8;
/** By control code: the state that it needs, and what it programs into the active indicator. */
const STEPS: Partial<Record<number, { from: SwapState; indicator: number; microseconds: number }>> = {
  1: { from: SwapState.Uninitialized, indicator: 0xff00, microseconds: TIMES.swapInitialize },
  2: { from: SwapState.Ready, indicator: 0xff00, microseconds: TIMES.swapProgress },
  4: { from: SwapState.UpdateErased, indicator: 0x0000, microseconds: TIMES.swapProgress },
};

/** The swap field in the IFR of program flash 1: the indicator's address in phrases, and the enable word. */
const ADDRESS_OFFSET = 0;
const ENABLE_OFFSET = 2;

export class Swap {
  private readonly layout;

  constructor(
    context: Context,
    private readonly array: FlashArray,
  ) {
    this.layout = context.keep(() => ({ swapped: false }), 'never');
  }

  /** Program flash 1 lies at address 0. */
  get swapped(): boolean {
    return this.layout.swapped;
  }

  set swapped(swapped: boolean) {
    this.layout.swapped = swapped;
  }

  /** The reset sequence: moves the blocks to where the indicators want them. */
  determine(): void {
    if (this.swappedAfterReset === this.swapped) return;
    const { memories, blockSize } = this.array;
    const low = memories.programFlash.slice(0, blockSize);
    memories.programFlash.copyWithin(0, blockSize).set(low, blockSize);
    memories.programFlashChanged(0, 2 * blockSize);
    this.layout.swapped = !this.swapped;
  }

  /** Both indicators are protected, except that an update may erase the one in the block not in use. */
  protects({ address, bytes, block }: Span, erasing: boolean): boolean {
    const { state } = this;
    if (state === SwapState.Uninitialized || block === Busy.flexNvm) return false;
    const updating = state === SwapState.Update || state === SwapState.UpdateErased;
    if (erasing && updating && block === Busy.highBlock) return false;
    const offset = this.address - (address % this.array.blockSize);
    return offset >= 0 && offset < bytes.length;
  }

  plan(command: CommandObject): Plan {
    const { array, state } = this;
    const { address } = command;
    const indicator = array.span(address, 2, PHRASE_SIZE);
    if (array.hasFlexMemory) return new Refusal('a part with FlexNVM has no second block to swap');
    if (indicator instanceof Refusal) return indicator;
    if (indicator.block !== Busy.lowBlock || (address >= CONFIG_FIELD.start && address < CONFIG_FIELD.end))
      return new Refusal(
        'the swap indicator must lie in the lower block, outside the flash configuration field',
      );
    if (state !== SwapState.Uninitialized && address !== this.address)
      return new Refusal(`the swap indicator was set up at ${hex(this.address, 6)}`);
    const busy = Busy.lowBlock | Busy.highBlock;
    if (command.byte(4) === REPORT) return certain(TIMES.swapReport, busy, () => this.report(command));
    const step = STEPS[command.byte(4)];
    if (step?.from !== state)
      return new Refusal(
        `control code ${command.byte(4)} is not allowed in the swap state ${SwapState[state]}`,
      );
    return operation(step.microseconds, busy, () => {
      writeBytes(array.hidden.secondIfr, ADDRESS_OFFSET, 2, address / PHRASE_SIZE);
      writeBytes(array.hidden.secondIfr, ENABLE_OFFSET, 2, 0);
      const verified = array.program(indicator, Uint8Array.of(step.indicator, step.indicator >> 8));
      this.report(command);
      return verified;
    });
  }

  private get address(): number {
    return readBytes(this.array.hidden.secondIfr, ADDRESS_OFFSET, 2) * PHRASE_SIZE;
  }

  private get state(): SwapState {
    const { hidden, memories, blockSize } = this.array;
    if (readBytes(hidden.secondIfr, ENABLE_OFFSET, 2) !== 0) return SwapState.Uninitialized;
    const active = readBytes(memories.programFlash, this.address, 2);
    if (active === 0xffff) return SwapState.Ready;
    if (readBytes(memories.programFlash, this.address + blockSize, 2) !== 0xffff) return SwapState.Update;
    return active === 0 ? SwapState.Complete : SwapState.UpdateErased;
  }

  private get swappedAfterReset(): boolean {
    const { state } = this;
    return state !== SwapState.Uninitialized && this.swapped !== (state === SwapState.Complete);
  }

  private report(command: CommandObject): void {
    command.setByte(5, this.state);
    command.setByte(6, Number(this.swapped));
    command.setByte(7, Number(this.swappedAfterReset));
  }
}
