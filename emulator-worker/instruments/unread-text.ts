/** Plain data, so that a snapshot can hold it. */
export interface UnreadState {
  text: string;
  /** The first bytes of a character whose last have yet to come. */
  undecoded: number[];
}

const decoder = new TextDecoder('utf-8', { ignoreBOM: true });

export function nothingUnread(): UnreadState {
  return { text: '', undecoded: [] };
}

/** How many of the bytes make whole UTF-8 characters. */
function wholeLength(bytes: Uint8Array): number {
  for (let back = 1; back <= Math.min(3, bytes.length); back++) {
    const leadingOnes = Math.clz32(~bytes[bytes.length - back] << 24);
    if (leadingOnes !== 1) return leadingOnes > back ? bytes.length - back : bytes.length;
  }
  return bytes.length;
}

/** Serial output as UTF-8 text, for a reader that takes each piece once. */
export class UnreadText {
  /** At least so many of the latest characters are `kept`, and at most twice as many. */
  constructor(
    private readonly kept: number,
    private readonly state = nothingUnread(),
  ) {}

  get text(): string {
    return this.state.text;
  }

  /** Returns the characters that the bytes complete. */
  add(bytes: Uint8Array): string {
    const { state, kept } = this;
    const text = this.decode(bytes);
    state.text += text;
    if (state.text.length > 2 * kept) state.text = state.text.slice(-kept);
    return text;
  }

  take(length: number): string {
    const { text } = this.state;
    this.state.text = text.slice(Math.max(length, 0));
    return text.slice(0, Math.max(length, 0));
  }

  private decode(bytes: Uint8Array): string {
    const { undecoded } = this.state;
    if (undecoded.length === 0 && bytes.length === 1 && bytes[0] < 0x80) return String.fromCharCode(bytes[0]);
    const all = undecoded.length === 0 ? bytes : Uint8Array.from([...undecoded, ...bytes]);
    const whole = wholeLength(all);
    this.state.undecoded = [...all.subarray(whole)];
    return decoder.decode(all.subarray(0, whole));
  }
}
