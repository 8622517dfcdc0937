import type { Board, BoardSnapshot, TimedInput } from '../board';
import { Emitter } from '../kernel';
import { PieceLength } from './piece-length';

export const MAX_CHECKPOINTS = 100;
/** A checkpoint is due after this much of wall time spent running, and after this many times the cost of the last one. */
const MIN_WORK_MILLISECONDS = 100;
const WORK_PER_COST = 40;
/** No piece of a replay covers much over 0.2 s, as a busy stretch may follow an idle one. */
const LONGEST_PIECE = 10n ** 11n;

export interface Checkpoint {
  readonly picoseconds: bigint;
  readonly instructions: number;
  /** The wall time spent running up to here, which is what a replay costs. */
  readonly work: number;
  readonly snapshot: BoardSnapshot;
}

/**
 * A board's past, as snapshots plus the inputs between them. A moment is a value of `board.picoseconds`.
 * Running on from an earlier moment replays what happened then, until a new input makes another future.
 */
export class History {
  /** The future has been dropped: all that has been recorded after this moment is void. */
  readonly forked = new Emitter<[picoseconds: bigint]>();
  /** The board is about to leave its latest moment for an earlier one. */
  readonly leaving = new Emitter();
  /** The board has been put at a checkpoint, without passing the time in between. */
  readonly jumped = new Emitter<[from: bigint]>();
  private checkpoints: Checkpoint[] = [];
  /** Inputs that the board has yet to get again. */
  private future: TimedInput[] = [];
  private latest: bigint;
  /** Any input beyond these is a new one. */
  private knownInputs: number;
  private work = 0;
  private nextCheckpointWork = 0;
  private past = false;
  private restoring = false;

  /** `wallMilliseconds` only paces the checkpoints. It has no effect on the run. */
  constructor(
    private readonly board: Board,
    private readonly wallMilliseconds: () => number,
  ) {
    this.latest = board.picoseconds;
    this.knownInputs = board.inputs.count;
    this.checkpoint();
  }

  /** The earliest moment that can be reached. */
  get start(): bigint {
    return this.usable[0].picoseconds;
  }

  /** The latest moment that the board has reached. */
  get end(): bigint {
    this.noticeInputs();
    return this.past ? this.latest : this.board.picoseconds;
  }

  /** True while the board does again what it has done before, so that listeners can ignore its output. */
  get replaying(): boolean {
    this.noticeInputs();
    return this.past;
  }

  /** Oldest first. */
  get usable(): readonly Checkpoint[] {
    this.noticeInputs();
    const { dropped } = this.board.inputs;
    this.checkpoints = this.checkpoints.filter(({ snapshot }) => snapshot.inputCount >= dropped);
    if (this.checkpoints.length === 0) this.checkpoint();
    return this.checkpoints;
  }

  /** All inputs that the log still holds, those of the future included. */
  get inputs(): readonly TimedInput[] {
    this.noticeInputs();
    return [...this.board.inputs.entries, ...this.future];
  }

  /** Runs up to a moment, or until the board stops for a reason that `stopped` knows of. */
  runUntil(end: bigint, stopped: () => boolean = () => false): void {
    const { board } = this;
    this.noticeInputs();
    if (this.past) this.replayUntil(end, stopped);
    if (this.past || stopped() || board.picoseconds >= end) return;
    const started = this.wallMilliseconds();
    board.runUntil(end);
    this.knownInputs = board.inputs.count;
    this.work += this.wallMilliseconds() - started;
    if (this.work >= this.nextCheckpointWork) this.checkpoint();
  }

  /** Puts the board at a moment between `start` and `end`. */
  travelTo(moment: bigint): void {
    this.replayUntil(this.jumpBefore(moment), () => false);
  }

  /** As `travelTo`, in short pieces. It yields the moments that it passes, and may be left at any of them. */
  *approach(moment: bigint): Generator<bigint, void, void> {
    yield* this.replayInPieces(this.jumpBefore(moment));
  }

  /** Goes on from a moment in the past to a later one, and yields the moments in between. */
  *replayInPieces(end: bigint, stopped: () => boolean = () => false): Generator<bigint, void, void> {
    const { board } = this;
    for (const piece = new PieceLength(this.wallMilliseconds, LONGEST_PIECE); ;) {
      const next = board.picoseconds + piece.picoseconds;
      piece.measure(() => this.replayUntil(next < end ? next : end, stopped));
      if (board.picoseconds >= end || !this.past || stopped()) return;
      yield board.picoseconds;
    }
  }

  restore({ snapshot }: Checkpoint): void {
    const { board } = this;
    const { inputs } = board;
    const from = board.picoseconds;
    this.latest = this.end;
    if (!this.past) this.leaving.emit();
    this.past = this.restoring = true;
    // The log can only be cut short, so it first takes back the inputs up to a later checkpoint.
    for (const entry of this.future.splice(0, snapshot.inputCount - inputs.count)) inputs.add(entry);
    this.future = [...inputs.entries.slice(snapshot.inputCount - inputs.dropped), ...this.future];
    board.restore(snapshot);
    this.knownInputs = inputs.count;
    this.restoring = false;
    this.jumped.emit(from);
  }

  /** Makes the present moment the latest. */
  dropFuture(): void {
    if (this.replaying) this.fork(this.knownInputs);
  }

  /** Notes the present. The function that it returns comes back here, without a replay. */
  bookmark(): () => void {
    const here = this.present();
    return () => {
      this.restore(here);
      this.travelTo(here.picoseconds);
    };
  }

  /** Call it between runs. */
  checkpoint(): void {
    const { checkpoints } = this;
    const started = this.wallMilliseconds();
    checkpoints.push(this.present());
    if (checkpoints.length > MAX_CHECKPOINTS) this.thinOut();
    const cost = this.wallMilliseconds() - started;
    this.nextCheckpointWork = this.work + Math.max(MIN_WORK_MILLISECONDS, WORK_PER_COST * cost);
  }

  private present(): Checkpoint {
    const { board, work } = this;
    const { instructions } = board.processor;
    return { picoseconds: board.picoseconds, instructions, work, snapshot: board.save() };
  }

  /** Goes to the nearest place from which a replay reaches the moment. Returns the moment, kept within history. */
  private jumpBefore(moment: bigint): bigint {
    const { usable, end, board } = this;
    const target = moment < end ? moment : end;
    const nearest = usable.findLast(({ picoseconds }) => picoseconds < target) ?? usable[0];
    if (board.picoseconds > target || board.picoseconds < nearest.picoseconds) this.restore(nearest);
    return target;
  }

  /** Inputs of the final moment wait until time goes on, unless that moment is the latest. */
  private replayUntil(end: bigint, stopped: () => boolean): void {
    const { board } = this;
    const limit = end < this.latest ? end : this.latest;
    while (this.past && !stopped()) {
      const now = board.picoseconds;
      if (now >= limit && now < this.latest) return;
      while (this.future.length > 0 && this.future[0].picoseconds <= now) {
        board.apply((this.future.shift() as TimedInput).input);
        this.knownInputs++;
      }
      const next = this.future[0]?.picoseconds ?? limit;
      if (now >= this.latest || board.exitStatus !== null) this.past = false;
      else board.runUntil(next < limit ? next : limit);
    }
  }

  private noticeInputs(): void {
    const { board } = this;
    if (this.restoring || board.inputs.count === this.knownInputs) return;
    const { knownInputs, past } = this;
    this.knownInputs = board.inputs.count;
    if (past) this.fork(knownInputs);
  }

  private fork(knownInputs: number): void {
    const { board } = this;
    this.past = false;
    this.future = [];
    this.checkpoints = this.checkpoints.filter(
      ({ picoseconds, snapshot }) => picoseconds <= board.picoseconds && snapshot.inputCount <= knownInputs,
    );
    this.forked.emit(board.picoseconds);
  }

  /** Drops the checkpoint that is missed least, so that gaps grow with age. The first always stays. */
  private thinOut(): void {
    const { checkpoints } = this;
    const loss = (index: number): number =>
      (checkpoints[index + 1].work - checkpoints[index - 1].work) / (this.work - checkpoints[index].work + 1);
    let least = 1;
    for (let index = 2; index < checkpoints.length - 1; index++) if (loss(index) < loss(least)) least = index;
    checkpoints.splice(least, 1);
  }
}
