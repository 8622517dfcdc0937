// Weaves a person's actions and the firmware's answers into one list of steps.
import { DEFAULT_TIMEOUT, type Step } from '../../formats/scenario/steps';
import type { Action } from './actions';
import type { Phrase, Transcript } from './transcript';

const MILLISECOND = 10n ** 9n;
const SECOND = 1000n * MILLISECOND;
/** Moves of one slider that follow each other this closely are one drag. */
const DRAG_GAP = 100n * MILLISECOND;
/** Of a longer answer, the steps wait for the first lines and the last. */
export const MAX_ANSWER_LINES = 12;

/** An action that stands for several is done when the last was. */
interface Gesture extends Action {
  readonly began: bigint;
}

/** Names what a step sets to a quantity, if it does. */
function sliderOf(step: Step): string | null {
  if (step.kind === 'set-pin') return typeof step.value === 'object' ? step.pin : null;
  const numeric = step.kind === 'set-control' && Number.isFinite(Number(step.value));
  return numeric ? `${step['part-id']} ${step.control}` : null;
}

function typed(step: Step | undefined): string | null {
  return step?.kind === 'write-serial' && typeof step.text === 'string' ? step.text : null;
}

/** Joins keys into lines, and keeps only where a drag ended. */
function gesturesOf(actions: readonly Action[], transcript: Transcript): Gesture[] {
  const gestures: Gesture[] = [];
  for (const { picoseconds, step } of actions) {
    const last = gestures.at(-1);
    const [before, keys, slider] = [typed(last?.step), typed(step), sliderOf(step)];
    if (last && before !== null && keys !== null && !/[\r\n]$/.test(before)) {
      const echo = transcript.text.slice(
        transcript.lengthAt(last.picoseconds),
        transcript.lengthAt(picoseconds),
      );
      if (!echo.includes('\n')) {
        gestures.pop();
        gestures.push({
          began: last.began,
          picoseconds,
          step: { kind: 'write-serial', text: before + keys },
        });
        continue;
      }
    }
    let began = picoseconds;
    for (let at = gestures.length - 1; slider !== null && at >= 0; at--) {
      const other = sliderOf(gestures[at].step);
      if (other === null || picoseconds - gestures[at].picoseconds > DRAG_GAP) break;
      if (other !== slider) continue;
      [{ began }] = gestures.splice(at, 1);
      break;
    }
    gestures.push({ began, picoseconds, step });
  }
  return gestures;
}

/** Unless `exact`, times are whole milliseconds, and keys and drags are joined. */
export function stepsOf(
  actions: readonly Action[],
  transcript: Transcript,
  end: bigint,
  exact: boolean,
): Step[] {
  const gestures = exact
    ? actions.map((action) => ({ ...action, began: action.picoseconds }))
    : gesturesOf(actions, transcript);
  const steps: Step[] = [];
  /** Where a run of the steps so far stands: its time, and how much of the text it has taken. */
  let [now, taken] = [0n, 0];
  /** The stretches of text that came during drags. A run that leaves out their moves does not print those. */
  const unrepeated: [start: number, end: number][] = [];
  let reached = 0n;

  function waitUntil(moment: bigint): void {
    const time = exact ? moment : ((moment + MILLISECOND - 1n) / MILLISECOND) * MILLISECOND;
    if (time > reached) steps.push({ kind: 'wait-until', time });
    [now, reached] = [moment, time];
  }

  /** Unread output may hold the text too, and a step that this satisfied would prove nothing. */
  function takeUpTo({ text, at }: Phrase): number {
    let times = 0;
    while (taken < at + text.length) {
      const found = transcript.text.indexOf(text, taken);
      if (found < 0 || found > at) break;
      taken = found + text.length;
      if (!unrepeated.some(([start, end]) => taken > start && found < end)) times++;
    }
    return times;
  }

  function waitForAnswer(start: number, end: number): void {
    const phrases = transcript.phrases(start, end);
    phrases.splice(MAX_ANSWER_LINES - 1, Math.max(0, phrases.length - MAX_ANSWER_LINES));
    for (const phrase of phrases) {
      const times = takeUpTo(phrase);
      if (times === 0) continue;
      const came = transcript.momentOf(taken - 1);
      const timeout = ((2n * (came - now)) / SECOND + 1n) * SECOND;
      steps.push({
        kind: 'wait-serial',
        text: phrase.text,
        ...(times > 1 && { times }),
        ...(timeout > DEFAULT_TIMEOUT && { timeout }),
      });
      if (came > now) now = came;
    }
  }

  let answerStart = 0;
  for (const { began, picoseconds, step } of gestures) {
    const [first, last] = [began, picoseconds].map((moment) => transcript.lengthAt(moment));
    waitForAnswer(answerStart, first);
    waitUntil(picoseconds);
    steps.push(step);
    // The echo of joined keys comes after them all.
    const dragged = typed(step) === null;
    if (dragged && last > first) unrepeated.push([first, last]);
    answerStart = Math.max(answerStart, dragged ? last : first);
  }
  waitForAnswer(answerStart, transcript.lengthAt(end));
  waitUntil(end);
  return steps;
}
