import type { Board } from '../board';

/** `line` waits for the firmware's answer to each line. `full` keeps the wire busy. */
export type Pace = 'line' | 'full';

const [CR, LF] = [0x0d, 0x0a];
const FRAME_BITS = 10;
/** A piece lasts this long on the wire: over twice the pacer's longest step, so that no gap opens. */
const PIECE_SECONDS = 0.05;
const MIN_PIECE_BYTES = 16;
/** An answer has ended after a silence of this long, and of this many characters. */
const QUIET_SECONDS = 0.01;
const QUIET_CHARACTERS = 3;
/** For firmware that never falls silent. */
const MAX_ANSWER_SECONDS = 0.5;

/** CR LF is one line end. */
function lineLength(bytes: Uint8Array): number {
  const end = bytes.findIndex((byte) => byte === CR || byte === LF);
  if (end < 0) return bytes.length;
  return end + (bytes[end] === CR && bytes[end + 1] === LF ? 2 : 1);
}

/** Long text on its way to a UART. The board gets it in small inputs, so the rest can be paced and taken back. */
export class Outbox {
  /** The board's seconds when it got the latest piece. */
  lastGiven = 0;
  private texts: { bytes: Uint8Array; pace: Pace }[] = [];
  private awaitsAnswer = false;
  private lastOnWire = 0;
  private lastHeard = 0;

  constructor(
    private readonly board: Board,
    private readonly uart: number,
  ) {}

  /** The bytes that the board has yet to get. */
  get length(): number {
    return this.texts.reduce((sum, { bytes }) => sum + bytes.length, 0);
  }

  /** The first piece goes at once, unless earlier text waits. */
  add(bytes: Uint8Array, pace: Pace): void {
    if (this.texts.push({ bytes, pace }) === 1) this.givePiece();
  }

  clear(): void {
    this.texts = [];
  }

  /** The firmware has sent a byte. */
  hear(): void {
    this.lastHeard = this.board.seconds;
  }

  feed(): void {
    while (this.texts.length > 0 && this.ready()) this.givePiece();
  }

  private get bytesPerSecond(): number {
    return this.board.uarts[this.uart].baud / FRAME_BITS;
  }

  private get pieceBytes(): number {
    return Math.max(MIN_PIECE_BYTES, Math.ceil(PIECE_SECONDS * this.bytesPerSecond));
  }

  private ready(): boolean {
    const { seconds, uarts } = this.board;
    const { waiting } = uarts[this.uart];
    if (!this.awaitsAnswer) return waiting < this.pieceBytes / 2;
    if (waiting > 0) this.lastOnWire = seconds;
    const silence = seconds - Math.max(this.lastOnWire, this.lastHeard);
    const quiet = Math.max(QUIET_SECONDS, QUIET_CHARACTERS / this.bytesPerSecond);
    return silence >= quiet || seconds - this.lastOnWire >= MAX_ANSWER_SECONDS;
  }

  private givePiece(): void {
    const [text] = this.texts;
    const most = text.bytes.subarray(0, this.pieceBytes);
    const piece = text.pace === 'line' ? most.subarray(0, lineLength(most)) : most;
    text.bytes = text.bytes.subarray(piece.length);
    if (text.bytes.length === 0) this.texts.shift();
    this.board.sendSerial(this.uart, piece);
    this.awaitsAnswer = text.pace === 'line' && [CR, LF].includes(piece[piece.length - 1]);
    this.lastGiven = this.lastOnWire = this.board.seconds;
    this.lastHeard = 0;
  }
}
