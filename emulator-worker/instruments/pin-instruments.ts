import type { Board } from '../board';
import type { History } from '../debug/history';
import { justAfter, justBefore } from './instant';
import { interruptChannels, InterruptRecorder } from './interrupt-recorder';
import { logicView } from './logic-view';
import { scopeView } from './oscilloscope';
import { PinRecorder } from './pin-recorder';
import type { LogicRequest, LogicView, PinFacts, ScopeRequest, ScopeView } from './protocol';
import type { Recorder } from './recorder';
import type { Track } from './track';
import { tracksToVcd } from './vcd';

export const MAX_CHANNELS = 24;

interface Subject {
  readonly board: Board;
  readonly history: History;
}

/** The worker's end of the logic analyser, the oscilloscope and the pin table. */
export class PinInstruments {
  private readonly wanted = { analyser: [] as string[], scope: [] as string[] };
  private readonly recorders = new Map<string, Recorder>();

  constructor(private subject: Subject) {}

  /** For the host: a new board is recorded from its first moment. */
  attach(subject: Subject): void {
    this.subject = subject;
    this.recorders.clear();
    this.connect();
  }

  /** These channels are recorded from now on, whether or not the page looks. */
  record(instrument: 'analyser' | 'scope', channels: string[]): void {
    if (channels.length > MAX_CHANNELS) throw new Error(`At most ${MAX_CHANNELS} channels can be recorded.`);
    this.wanted[instrument] = channels;
    this.connect();
  }

  interrupts(): string[] {
    return [...interruptChannels(this.subject.board).keys()];
  }

  /** From pin 1 of the LQFP, with the functions of this part's mask revision. */
  pinFacts(): PinFacts[] {
    return this.subject.board.part.pins.map(({ name, ball, functions }) => ({
      name,
      ball,
      functions: functions.map((names) => names.join('/')),
    }));
  }

  logic(request: LogicRequest): LogicView {
    const { board, history } = this.subject;
    return logicView(request, this.tracks(), Number(board.picoseconds), Number(history.end));
  }

  scope(request: ScopeRequest): ScopeView {
    return scopeView(request, this.tracks(), Number(this.subject.board.picoseconds));
  }

  /** The change that is nearest to a time, if one is within reach. */
  edgeNear(channel: string, time: number, reach: number): number | null {
    const [before, after] = [this.edgeFrom(channel, justAfter(time), -1), this.edgeFrom(channel, time, 1)];
    const edge = time - (before ?? -Infinity) <= (after ?? Infinity) - time ? before : after;
    return edge !== null && Math.abs(edge - time) <= reach ? edge : null;
  }

  /** The next change strictly after a time, or before it. */
  edgeFrom(channel: string, time: number, direction: 1 | -1): number | null {
    const track = this.tracks()(channel);
    const edge = direction > 0 ? track.next(Math.max(time, track.start)) : track.previous(justBefore(time));
    return Number.isFinite(edge) && edge > track.start ? edge : null;
  }

  /** The board's moment for a time. One that was rounded errs early, so that an edge's instruction has yet to run. */
  momentAt(time: number): bigint {
    return BigInt(Math.round(time <= Number.MAX_SAFE_INTEGER ? time : justBefore(time)));
  }

  vcd(channels: string[], from: number, to: number): string {
    const { board, history } = this.subject;
    const trackOf = this.tracks();
    const [first, last] = [Math.max(from, 0), Math.min(to, Number(history.end))];
    if (first >= last) throw new Error('Nothing is recorded in the view.');
    return tracksToVcd(board.part.name, new Map(channels.map((name) => [name, trackOf(name)])), first, last);
  }

  private tracks(): (channel: string) => Track {
    for (const recorder of this.recorders.values()) recorder.catchUp();
    return (channel) => {
      const recorder = this.recorders.get(channel);
      if (!recorder) throw new Error(`${channel} is not being recorded.`);
      return recorder.track;
    };
  }

  private connect(): void {
    const wanted = new Set(Object.values(this.wanted).flat());
    for (const [channel, recorder] of this.recorders) {
      if (wanted.has(channel)) continue;
      recorder.stop();
      this.recorders.delete(channel);
    }
    for (const channel of wanted)
      if (!this.recorders.has(channel)) this.recorders.set(channel, this.recorderFor(channel));
  }

  private recorderFor(channel: string): Recorder {
    const { board, history } = this.subject;
    const exception = interruptChannels(board).get(channel);
    if (exception !== undefined) return new InterruptRecorder(board, exception, { history });
    return new PinRecorder(board, channel, { history });
  }
}
