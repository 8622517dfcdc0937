// sd-error.
import type { Context } from '../../kernel';
import type { SdhcFlag } from './parts';

const DATA_CURE =
  "Check that PROCTL[DTW] is the card's bus width, BLKATTR its block size, and that each data line is muxed";
const RESPONSE_CURE = 'Check that XFERTYP[RSPTYP], [CCCEN] and [CICEN] suit the command';

/** A command's time-out is not among them: drivers tell cards apart by what they leave unanswered. */
const ERRORS: Partial<Record<SdhcFlag, [what: string, cure: string]>> = {
  CCE: ["a response's CRC was wrong", RESPONSE_CURE],
  CEBE: ['a response had no end bit', RESPONSE_CURE],
  CIE: ["a response had another command's index", RESPONSE_CURE],
  DTOE: [
    'the card sent no data in time',
    'Check that the card is selected and took the command, and SYSCTL[DTOCV]',
  ],
  DCE: ["a block's CRC was wrong", DATA_CURE],
  DEBE: ['a block had no end bit', DATA_CURE],
  DMAE: ['its DMA stopped', 'Check DSADDR, or ADSADDR and the descriptors, of which ADMAES tells more'],
};

export function reportErrors(context: Context, flags: readonly SdhcFlag[]): void {
  for (const flag of flags) {
    const error = ERRORS[flag];
    if (error)
      context.report(
        'sd-error',
        `An SDHC transfer failed, as ${error[0]} (SDHC_IRQSTAT[${flag}]). ${error[1]}.`,
      );
  }
}
