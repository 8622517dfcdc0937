// Value change dumps, IEEE 1364.
import type { Board } from '../board/board';
import type { Net, Unsubscribe } from '../kernel';

const CHUNK_CHARACTERS = 64 * 1024;
const PICOSECONDS_PER_STEP = 1000n;

interface Trace {
  readonly net: Net;
  readonly code: string;
  written: string;
}

function valueOf(net: Net): string {
  return net.floating ? 'z' : String(net.level);
}

/** Records every edge of the port pins and the reset pin, to the nanosecond, and hands the text on in chunks. */
export class VcdRecorder {
  private text: string;
  private time: bigint;
  private stamped = -1n;
  /** The board has been taken back in time. The dump waits until it has caught up. */
  private behind = false;
  private readonly traces: readonly Trace[];
  /** The values at `time`. Several changes in one step leave only the last. */
  private readonly changes = new Map<Trace, string>();
  private readonly subscriptions: Unsubscribe[] = [];

  constructor(
    private readonly board: Board,
    private readonly write: (text: string) => void,
  ) {
    const names = board
      .pins()
      .filter(({ kind }) => kind === 'port' || kind === 'reset')
      .map(({ name }) => name);
    const traces = names
      .sort((a, b) => a.localeCompare(b, 'en', { numeric: true }))
      .map((name, index): Trace => ({
        net: board.chip.fabric.pins.net(name),
        code: `p${index}`,
        written: '',
      }));
    this.text = [
      '$version K10 Board $end',
      '$timescale 1 ns $end',
      `$scope module ${board.part.name} $end`,
      ...traces.map(({ net, code }) => `$var wire 1 ${code} ${net.name} $end`),
      '$upscope $end',
      '$enddefinitions $end\n',
    ].join('\n');
    this.traces = traces;
    this.time = this.now;
    for (const trace of traces) {
      const note = (): void => this.note(trace);
      this.subscriptions.push(trace.net.observe(note), trace.net.changed.on(note));
      note();
    }
  }

  /** Ends the dump at the board's present time. */
  finish(): void {
    for (const unsubscribe of this.subscriptions) unsubscribe();
    this.writeChanges();
    if (this.now > this.time) this.time = this.now;
    this.stamp();
    this.write(this.text);
  }

  private get now(): bigint {
    return (this.board.picoseconds + PICOSECONDS_PER_STEP / 2n) / PICOSECONDS_PER_STEP;
  }

  private note(trace: Trace): void {
    const { now } = this;
    if (now < this.time) this.behind = true;
    if (this.behind && now <= this.time) return;
    if (now !== this.time) this.writeChanges();
    this.time = now;
    for (const each of this.behind ? this.traces : [trace]) this.changes.set(each, valueOf(each.net));
    this.behind = false;
  }

  private stamp(): void {
    if (this.stamped !== this.time) this.text += `#${this.time}\n`;
    this.stamped = this.time;
  }

  private writeChanges(): void {
    for (const [trace, value] of this.changes) {
      if (value === trace.written) continue;
      this.stamp();
      this.text += `${value}${trace.code}\n`;
      trace.written = value;
    }
    this.changes.clear();
    if (this.text.length < CHUNK_CHARACTERS) return;
    const { text } = this;
    this.text = '';
    this.write(text);
  }
}
