import type { SmallTrace } from '../../emulator';
import { prepareCanvas } from '../../ui';
import { strokeColumns } from './stroke-columns';

const DIVISIONS = 10;
/** One row for each volt, from half a volt below ground. */
const ROWS = 4.5;
const LOWEST_VOLTS = -0.5;
const GRID_VOLTS = [0, 1, 2, 3];
const LABEL_WIDTH = 30;
const COLOURS = { logic: '#ffd166', analog: '#5fd4f4', grid: '#ffffff14', label: '#8b989e' };

export function drawTrace(canvas: HTMLCanvasElement, { kind, volts, triggered }: SmallTrace): void {
  const surface = prepareCanvas(canvas);
  if (!surface) return;
  const { context, width, height } = surface;
  const yOf = (volts: number): number => height * (1 - (volts - LOWEST_VOLTS) / ROWS);

  const xOf = (division: number): number => LABEL_WIDTH + (division * (width - LABEL_WIDTH)) / DIVISIONS;

  context.fillStyle = COLOURS.grid;
  for (let division = 0; division < DIVISIONS; division++)
    context.fillRect(Math.round(xOf(division)), 0, 1, height);
  for (const line of GRID_VOLTS) context.fillRect(LABEL_WIDTH, Math.round(yOf(line)), width, 1);
  context.fillStyle = COLOURS.label;
  context.font = '9px system-ui, sans-serif';
  for (const line of GRID_VOLTS) context.fillText(`${line} V`, 9, yOf(line));

  context.fillStyle = context.strokeStyle = COLOURS[kind];
  if (triggered) context.fill(new Path2D(`M${xOf(1) - 4} 0h8l-4 6z`));
  context.lineWidth = 1.5;
  strokeColumns(context, volts, { left: LABEL_WIDTH, right: width, yOf });
}
