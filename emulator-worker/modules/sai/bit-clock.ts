// The SAI of mask rev 2: the bit clock of one section, from its divider or from its pin.
import {
  bitSequence,
  type Clock,
  type Context,
  Emitter,
  type Level,
  type PinSignal,
  pulseTrain,
  type Timer,
  type Wave,
} from '../../kernel';
import { type SectionRegisters, SYNCHRONOUS } from './parts';

export class BitClock {
  /** Fires only while edges are wanted. */
  readonly edge = new Emitter<[Level]>();
  private readonly halves: Clock;
  private readonly timer: Timer;

  constructor(
    context: Context,
    name: string,
    private readonly registers: SectionRegisters,
    private readonly pin: PinSignal,
    private readonly sources: { readonly busClock: Clock; readonly masterEdges: Clock },
  ) {
    this.halves = context.clock(`${name} bit clock`);
    this.timer = context.timer(`${name} edge`, () => {
      this.timer.afterTicks(this.halves, 1);
      this.edge.emit((this.halves.ticks % 2) as Level);
    });
    pin.edge.on((level) => this.edge.emit(level));
  }

  /** Its edges come from its own divider. */
  get ticking(): boolean {
    return this.timer.armed;
  }

  /** These bits, from the present edge on. */
  waveOf(bits: readonly Level[]): Wave {
    return bitSequence(this.halves, this.halves.ticks, 2, bits);
  }

  /** The next edge that fires is this many whole bits later. */
  skip(bits: number): void {
    this.timer.afterTicks(this.halves, 2 * bits);
  }

  configure(edgesWanted: boolean): void {
    const { CSR, CR2 } = this.registers;
    const { halves, pin, timer } = this;
    const running = CSR.BCE === 1 && CR2.SYNC !== SYNCHRONOUS;
    const generating = running && CR2.BCD === 1;
    if (!generating || CR2.MSEL > 1) halves.stop();
    else if (CR2.MSEL === 0) halves.follow(this.sources.busClock, CR2.DIV + 1);
    else halves.follow(this.sources.masterEdges, 2 * (CR2.DIV + 1));
    if (!generating) pin.drive(CR2.BCD ? (CR2.BCP as Level) : null);
    else if (typeof pin.output !== 'object' || !pin.output) {
      pin.drive(pulseTrain(halves, halves.ticks - (halves.ticks % 2), 1, 2, 0));
    }
    pin.watch(running && !generating && edgesWanted);
    if (!generating || !edgesWanted) timer.cancel();
    else if (!timer.armed) timer.afterTicks(halves, 1);
  }
}
