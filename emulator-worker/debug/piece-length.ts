const PIECE_MILLISECONDS = 10;
const SHORTEST = 10_000_000n;

/** Cuts a long replay into pieces that each take about 10 ms of wall time. The first covers 10 µs of virtual time. */
export class PieceLength {
  picoseconds = SHORTEST;

  constructor(
    private readonly wallMilliseconds: () => number,
    private readonly longest = 2n ** 64n,
  ) {}

  /** Runs a piece, and fits the next to the time that it took. One that was cut short says nothing of speed. */
  measure<Result>(runPiece: () => Result, isWhole = true): Result {
    const started = this.wallMilliseconds();
    const result = runPiece();
    const took = this.wallMilliseconds() - started;
    if (took < PIECE_MILLISECONDS / 2 && isWhole && this.picoseconds < this.longest) this.picoseconds *= 2n;
    else if (took > 2 * PIECE_MILLISECONDS && this.picoseconds > SHORTEST) this.picoseconds /= 2n;
    return result;
  }
}
