// Whether a text can be the one that a firmware was built from. GCC's debug data has no checksum to tell.
import type { Landmarks } from '../../emulator/debug-session';

const WORD = /\w/;
/** Compilers count columns in bytes, and some take a tab for several. */
const PLAIN_LINE = /^[ -~]*$/;

function startsToken(text: string, index: number): boolean {
  const [before = ' ', here = ' '] = [text[index - 1], text[index]];
  return here !== ' ' && !(WORD.test(before) && WORD.test(here));
}

/** False if code is said to be where the text has none. An edit that moves nothing passes. */
export function fitsLandmarks(lines: readonly string[], { functions, code }: Landmarks): boolean {
  const hasCode = ([line, columns]: Landmarks['code'][number]): boolean => {
    const text = lines.at(line - 1) ?? '';
    if (!PLAIN_LINE.test(text)) return true;
    return text.trim() !== '' && columns.every((column) => column === 0 || startsToken(text, column - 1));
  };
  // A macro can give a function another name.
  const named = functions.filter(([line, name]) => lines.at(line - 1)?.includes(name.split('<')[0]));
  return code.filter(([line]) => line > 0).every(hasCode) && 2 * named.length >= functions.length - 1;
}
