import { BoardError } from '../../board';
import { timeText } from '../../formats/scenario/fields';
import { compilePattern } from '../../formats/scenario/pattern';
import type { StepOf } from '../../formats/scenario/steps';
import { LineFinder, TextFinder } from '../serial';
import { POLL_TIME, type Session, StepFailure } from '../session';

/** A line that has stood unfinished for this long is taken to be a prompt. A byte at 300 baud takes less. */
const PROMPT_TIME = 50n * POLL_TIME;
/** Firmware that listens for this long without a word is taken to be waiting for input. */
const SILENCE_TIME = 10n * POLL_TIME;
const SHOWN_CHARACTERS = 200;

function shown(text: string): string {
  if (text === '') return 'no new output';
  return (text.length > SHOWN_CHARACTERS ? '...' : '') + JSON.stringify(text.slice(-SHOWN_CHARACTERS));
}

/** Feeds a finder the unread output, and then the new. It stops the board at the very byte that completes the match. */
function listen(session: Session, finder: TextFinder | LineFinder, wait: () => boolean): boolean {
  const { serial, board } = session;
  if (finder.feed(serial.unread)) return true;
  const unsubscribe = serial.heard.on((text) => finder.feed(text) && board.stop());
  try {
    return wait();
  } finally {
    unsubscribe();
  }
}

export function waitSerial(session: Session, step: StepOf<'wait-serial'>): void {
  const { serial, board } = session;
  const { text, times = 1 } = step;
  const timeout = session.timeoutOf(step);
  const end = board.picoseconds + timeout;
  for (let count = 0; count < times; count++) {
    const finder = new TextFinder(text);
    if (!listen(session, finder, () => session.wait(end - board.picoseconds, () => finder.found, timeout))) {
      throw new StepFailure({
        expected: `${JSON.stringify(text)}${times > 1 ? ` ${times} times` : ''} within ${timeText(timeout)}`,
        actual: (count > 0 ? `${count} of them, then ` : '') + shown(serial.unread),
      });
    }
    serial.keepLast(serial.unread.length - serial.unread.indexOf(text) - text.length);
  }
}

export function waitPattern(session: Session, step: StepOf<'wait-pattern'>): void {
  const { serial, board } = session;
  const [finder, timeout] = [new LineFinder(compilePattern(step.pattern)), session.timeoutOf(step)];
  const done = (): boolean =>
    finder.beyond !== null || (board.picoseconds - serial.lastHeard >= PROMPT_TIME && finder.tryLine());
  if (!listen(session, finder, () => session.wait(timeout, done) || finder.tryLine())) {
    const expected = `a line that matches /${step.pattern}/ within ${timeText(timeout)}`;
    throw new StepFailure({ expected, actual: shown(serial.unread) });
  }
  serial.keepLast(finder.beyond ?? 0);
}

export function writeSerial(session: Session, { text }: StepOf<'write-serial'>): void {
  const { serial, board } = session;
  const bytes = typeof text === 'string' ? new TextEncoder().encode(text) : Uint8Array.from(text);
  const ports = session.simulation.serial;
  const known = (): boolean => ports.mainUart !== undefined || serial.usesConsole;
  if (!session.wait(session.timeoutOf({}), () => known() || ports.listeningUart !== undefined))
    throw new StepFailure({ expected: 'a UART that transmits or listens', actual: 'none' });
  session.wait(SILENCE_TIME, known);
  if (serial.usesConsole) return board.sendConsole(bytes);
  const uart = ports.mainUart ?? ports.listeningUart;
  if (uart === undefined) throw new BoardError('No UART stays on. Name one with uart.');
  board.sendSerial(uart, bytes);
}

/** Starts to watch for a text, in the unread output and in all that follows. Returns the end of the watch. */
export function watchForText(session: Session, step: StepOf<'forbid-serial'>): () => void {
  const { serial } = session;
  const finder = new TextFinder(step.text);
  const look = (text: string, context: () => string): void => {
    if (finder.found || !finder.feed(text)) return;
    session.violate(step, { expected: `no ${JSON.stringify(step.text)}`, actual: shown(context()) });
  };
  const upToMatch = (): string => serial.unread.slice(0, serial.unread.indexOf(step.text) + step.text.length);
  look(serial.unread, upToMatch);
  return serial.heard.on((text) => look(text, () => serial.recent));
}

/** Without `for`, the watch began with the run. */
export function forbidSerial(session: Session, step: StepOf<'forbid-serial'>): void {
  if (step.for === undefined) return;
  const end = watchForText(session, step);
  session.checkViolation();
  session.delay(step.for);
  end();
}
