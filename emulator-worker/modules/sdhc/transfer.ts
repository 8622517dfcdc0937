// Chapter 46, SDHC: the state of a transfer on the data lines.

export type Step =
  | 'idle'
  | 'command'
  | 'receiving'
  /** The buffer has too little for the next burst of a written block. */
  | 'filling'
  | 'sending'
  | 'crc status'
  | 'busy'
  | 'auto stop'
  /** The card has done its part, and firmware has yet to empty the buffer. */
  | 'draining'
  | 'block gap'
  /** Until RSTD. */
  | 'failed';

export interface Transfer {
  step: Step;
  /** False for a command that only signals busy. */
  transferring: boolean;
  reading: boolean;
  dma: boolean;
  counted: boolean;
  autoStop: boolean;
  blockSize: number;
  /** Those that have yet to cross the data lines. */
  blocksLeft: number;
  buffer: number[];
  /** The words of the block now coming in that have entered the buffer. */
  early: number;
  /** The bytes of the block now going out that have left the buffer, until its last burst. */
  sent: number[];
  /** RDWML or WRWML, as the transfer found it. */
  burst: number;
}

export function idleTransfer(): Transfer {
  return {
    ...{ step: 'idle', transferring: false, reading: false, dma: false, counted: false, autoStop: false },
    ...{ blockSize: 0, blocksLeft: 0, buffer: [], early: 0, sent: [], burst: 0 },
  };
}
