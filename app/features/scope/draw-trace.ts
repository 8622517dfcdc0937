import type { Trace } from '../../emulator/types';
import { prepareCanvas } from '../../ui/canvas';

const COLUMNS = 10;
/** One row for each volt, from half a volt below ground. */
const ROWS = 4.5;
const LOWEST_VOLTS = -0.5;
const GRID_VOLTS = [0, 1, 2, 3];
const LABEL_WIDTH = 30;
const COLOURS = { logic: '#ffd166', analog: '#5fd4f4', grid: '#ffffff14', label: '#8b989e' };

export function drawTrace(canvas: HTMLCanvasElement, { kind, points, trigger }: Trace): void {
  const surface = prepareCanvas(canvas);
  if (!surface) return;
  const { context, width, height } = surface;
  const yOf = (volts: number): number => height * (1 - (volts - LOWEST_VOLTS) / ROWS);

  const xOf = (share: number): number => LABEL_WIDTH + share * (width - LABEL_WIDTH);

  context.fillStyle = COLOURS.grid;
  for (let column = 0; column < COLUMNS; column++)
    context.fillRect(Math.round(xOf(column / COLUMNS)), 0, 1, height);
  for (const volts of GRID_VOLTS) context.fillRect(LABEL_WIDTH, Math.round(yOf(volts)), width, 1);
  context.fillStyle = COLOURS.label;
  context.font = '9px system-ui, sans-serif';
  for (const volts of GRID_VOLTS) context.fillText(`${volts} V`, 9, yOf(volts));

  context.fillStyle = context.strokeStyle = COLOURS[kind];
  if (trigger !== null) context.fill(new Path2D(`M${xOf(trigger) - 4} 0h8l-4 6z`));
  context.lineWidth = 1.5;
  context.lineJoin = 'round';
  context.beginPath();
  for (let index = 0; index < points.length; index += 2) {
    const y = yOf(points[index + 1]);
    context.lineTo(xOf(points[index]), y);
    context.lineTo(xOf(points[index + 2] ?? 1), y);
  }
  context.stroke();
}
