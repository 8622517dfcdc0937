// i2c-no-answer: an address that nobody acknowledges, and a line that stays low.
import { type Context, hex, MILLISECOND, type Timer } from '../../kernel';
import type { Line } from './line';

/** A scan may try each address up to three times. */
const SURE_CALLS = 4;
/** A scan calls more addresses than this in turn, so it is forgotten as it goes, however often it is made. */
const REMEMBERED_ADDRESSES = 6;
/** A device that has answered before may be busy for this long, as an EEPROM is while it writes. */
const BUSY_SECONDS = 1;
/** Longer than SMBus lets a device hold a line. */
const STUCK_TIME = 50 * MILLISECOND;
const GENERAL_CALL = 0;

export class NoAnswer {
  private readonly state;
  /** A device does not forget its work when the chip resets. */
  private readonly known;
  private readonly stuck: Timer;

  constructor(
    private readonly context: Context,
    private readonly lines: readonly Line[],
  ) {
    this.state = context.keep(() => ({
      /** The latest comes last. */
      unanswered: [] as { address: number; calls: number; since: number }[],
      lastEdge: 0,
    }));
    this.known = context.keep(() => ({ answered: new Uint8Array(128) }), 'never');
    this.stuck = context.timer(
      'stuck line',
      () => this.lastEdge === this.state.lastEdge && this.reportLowLines(),
    );
  }

  /** The master has sent a 7-bit address. */
  called(address: number, acknowledged: boolean): void {
    const { context, state, known } = this;
    const entry = state.unanswered.find((each) => each.address === address);
    if (entry) state.unanswered.splice(state.unanswered.indexOf(entry), 1);
    if (acknowledged) known.answered[address] = 1;
    if (acknowledged || address === GENERAL_CALL) return;
    const { calls, since } = entry ?? { calls: 0, since: context.seconds };
    if (state.unanswered.push({ address, calls: calls + 1, since }) > REMEMBERED_ADDRESSES)
      state.unanswered.shift();
    if (calls + 1 < SURE_CALLS || (known.answered[address] && context.seconds - since < BUSY_SECONDS)) return;
    const { name } = context;
    context.report(
      'i2c-no-answer',
      `${name} calls address ${hex(address, 2)} again and again, and nobody answers (${name}_S[RXAK]). ` +
        `Attach a device with that address to ${this.lines.map((line) => line.title).join(' and ')}, ` +
        `or correct the address, which goes into ${name}_D shifted left by one.`,
    );
  }

  /** The master needs the lines high, and one is not. */
  blocked(): void {
    if (this.lines.some((line) => line.lacksPullUp)) this.reportLowLines();
    else this.suspect();
  }

  /** Reports a low line if the bus then stays as it is. */
  suspect(): void {
    if (this.stuck.armed && this.lastEdge === this.state.lastEdge) return;
    this.state.lastEdge = this.lastEdge;
    this.stuck.after(STUCK_TIME);
  }

  private get lastEdge(): number {
    return Math.max(...this.lines.map((line) => line.edgeTick));
  }

  private reportLowLines(): void {
    const unpulled = this.lines.filter((line) => line.lacksPullUp);
    const low = unpulled.length > 0 ? unpulled : this.lines.filter((line) => !line.level && !line.pulled);
    if (low.length === 0) return;
    const [cause, cure] =
      unpulled.length > 0
        ? ['for want of a pull-up', 'Attach a device that has pull-ups, or set PCR[PE] and [PS] of both pins']
        : [
            'as something holds it low',
            'Check what else is wired there, or free a device by clocking SCL nine times',
          ];
    const titles = low.map((line) => line.title).join(' and ');
    this.context.report(
      'i2c-no-answer',
      `${titles} never ${low.length > 1 ? 'rise' : 'rises'}, ${cause}, so ${this.context.name} cannot use the bus. ${cure}.`,
    );
  }
}
