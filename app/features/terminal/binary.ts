const MIN_ODD_BYTES = 16;
const MIN_ODD_SHARE = 0.05;
const [BELL, CR, ESCAPE, SPACE] = [0x07, 0x0d, 0x1b, 0x20];

/** NUL is left out: much firmware sends its strings' ends too. */
function isOdd(byte: number): boolean {
  return byte === 0xff || (byte > 0 && byte < BELL) || (byte > CR && byte < SPACE && byte !== ESCAPE);
}

/** Notices a stream that is text in none of the terminal's encodings. */
export class BinaryDetector {
  private odd = 0;
  private all = 0;

  get found(): boolean {
    return this.odd >= MIN_ODD_BYTES && this.odd >= MIN_ODD_SHARE * this.all;
  }

  take(bytes: Uint8Array): void {
    this.all += bytes.length;
    for (const byte of bytes) if (isOdd(byte)) this.odd++;
  }
}
