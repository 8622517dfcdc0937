import type { Annotation, LogicRequest, LogicView } from '../../emulator/instruments';
import { formatDuration, formatMoment, GRID_COLOUR, LABEL_COLOUR, prepareCanvas, roundStep } from '../../ui';

export const RULER_HEIGHT = 32;
export const ROW_HEIGHT = 28;

const [LOW, HIGH, FLOATING] = [1, 2, 4];
const TICK_SPACING = 72;
const CHARACTER_WIDTH = 6.4;
const MIN_NOTE_WIDTH = 3;
const COLOURS = {
  pin: '#7fe3b5',
  interrupt: '#b9a4ff',
  cursor: '#5fd4f4',
  present: '#ff8fb1',
  trigger: '#ffd166',
};
const NOTE_COLOURS = { data: '#24566b', control: '#3a444a', error: '#8c2b24' };

type Context = CanvasRenderingContext2D;
type Surface = NonNullable<ReturnType<typeof prepareCanvas>>;

function drawRuler(context: Context, { start, span }: LogicView, width: number, height: number): void {
  const step = roundStep((span * TICK_SPACING) / width);
  // Ticks count from a round time at the left, which is written in full.
  const first = Math.ceil(start / step) * step;
  const origin = formatMoment(first, step);
  const originWidth = origin.length * CHARACTER_WIDTH;
  const xOf = (tick: number): number => Math.round(((first - start + tick * step) / span) * width);
  context.fillStyle = LABEL_COLOUR;
  context.fillText(origin, Math.min(xOf(0) + 4, width - originWidth), 11);
  for (let tick = 0; xOf(tick) <= width; tick++) {
    context.fillStyle = GRID_COLOUR;
    context.fillRect(xOf(tick), tick === 0 ? 0 : RULER_HEIGHT - 6, 1, height);
    const label = `+${formatDuration(tick * step)}`;
    const left = xOf(tick) - 20;
    if (left < xOf(0) + originWidth + 18 || left + label.length * CHARACTER_WIDTH > width) continue;
    context.fillStyle = LABEL_COLOUR;
    context.fillText(label, left, 11);
  }
}

function drawLevels(context: Context, codes: Uint8Array, top: number): void {
  const [high, low] = [top + 6, top + ROW_HEIGHT - 6];
  for (let column = 0, end = 0; column < codes.length; column = end) {
    const code = codes[column];
    while (end < codes.length && codes[end] === code) end++;
    const length = end - column;
    if (code === 0) continue;
    if (code === FLOATING) {
      for (let x = column; x < end; x += 5) context.fillRect(x, (high + low) / 2, Math.min(2, end - x), 1);
    } else if (code === LOW) context.fillRect(column, low - 1, length, 1);
    else {
      // Edges too close to tell apart make a band.
      context.globalAlpha = code === HIGH ? 0.1 : length > 2 ? 0.5 : 1;
      context.fillRect(column, high, length, low - high);
      context.globalAlpha = 1;
      context.fillRect(column, high, length, 1);
      if (code !== HIGH) context.fillRect(column, low - 1, length, 1);
    }
  }
}

function drawNotes(
  context: Context,
  notes: Annotation[],
  xOf: (time: number) => number,
  top: number,
  width: number,
): void {
  context.textAlign = 'center';
  for (const { from, to, kind, texts } of notes) {
    const [left, right] = [Math.max(xOf(from), -4), Math.min(xOf(to), width + 4)];
    context.fillStyle = NOTE_COLOURS[kind];
    if (texts.length === 0 || right - left < MIN_NOTE_WIDTH) {
      // With no room for a mark, an error stands out by its height.
      const [x, inset] = [Math.floor(left), kind === 'error' ? 1 : 5];
      context.fillRect(x, top + inset, Math.max(Math.ceil(right) - x, 1), ROW_HEIGHT - 2 * inset);
      continue;
    }
    context.beginPath();
    context.roundRect(left, top + 5, right - left - 1, ROW_HEIGHT - 10, 3);
    context.fill();
    const text = texts.find(({ length }) => length * CHARACTER_WIDTH < right - left - 1);
    context.fillStyle = '#fff';
    if (text) context.fillText(text, (left + right - 1) / 2, top + ROW_HEIGHT / 2 + 1);
  }
  context.textAlign = 'left';
}

/** The flag turns round where it would be cut. That of `now` is on the left, clear of a cursor's at the same time. */
function drawMark({ context, width, height }: Surface, x: number, colour: string, text: string): void {
  if (x < 0 || x > width + 1) return;
  const wide = text.length * CHARACTER_WIDTH + 6;
  const line = Math.min(Math.floor(x), width - 1);
  const leftwards = text === 'now' ? line >= wide : line + wide > width;
  const left = leftwards ? line - wide : line;
  context.fillStyle = colour;
  context.fillRect(line, 19, 1, height);
  context.fillRect(left, 19, wide, 13);
  context.fillStyle = '#0d1214';
  context.fillText(text, left + 3, 26);
}

export function drawLogic(
  canvas: HTMLCanvasElement,
  view: LogicView,
  { channels, columns }: LogicRequest,
  marks: { cursors: (number | null)[]; paused: boolean },
): void {
  const surface = prepareCanvas(canvas);
  if (!surface) return;
  const { context, width, height } = surface;
  const xOf = (time: number): number => ((time - view.start) / view.span) * width;
  const topOf = (row: number): number => RULER_HEIGHT + row * ROW_HEIGHT;
  drawRuler(context, view, width, height);
  context.fillStyle = GRID_COLOUR;
  for (let row = 0; topOf(row) < height; row++) context.fillRect(0, topOf(row), width, 1);
  channels.forEach((name, row) => {
    context.fillStyle = name.startsWith('IRQ ') ? COLOURS.interrupt : COLOURS.pin;
    drawLevels(context, view.levels.subarray(row * columns, (row + 1) * columns), topOf(row));
  });
  view.annotations.forEach((notes, index) => {
    const top = topOf(channels.length + index);
    context.fillStyle = LABEL_COLOUR;
    if (notes) drawNotes(context, notes, xOf, top, width);
    else context.fillText('Zoom in to decode', 8, top + ROW_HEIGHT / 2);
  });
  if (view.triggeredAt !== null) drawMark(surface, xOf(view.triggeredAt), COLOURS.trigger, 'T');
  if (marks.paused) drawMark(surface, xOf(view.present), COLOURS.present, 'now');
  marks.cursors.forEach((time, index) => {
    if (time !== null) drawMark(surface, xOf(time), COLOURS.cursor, 'AB'[index]);
  });
}
