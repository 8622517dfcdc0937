import { GRID_COLOUR, LABEL_COLOUR, prepareCanvas } from '../../ui';

export const DIVISIONS = 10;
/** Room at the left for the voltages and the channels' numbers. */
export const MARGIN = 34;
const [LOWEST_VOLTS, HIGHEST_VOLTS] = [-0.5, 3.8];

interface Sweep {
  traces: { volts: Float32Array; colour: string; label?: string }[];
  triggered: boolean;
  /** Gives each trace a band of its own. */
  stacked?: boolean;
  /** The index of the trace that triggers. Without `volts`, no level is marked. */
  trigger: { trace: number; volts?: number } | null;
}

/** Draws a trace through each column's lowest and highest voltage. Returns the voltage at which it ends. */
function strokeColumns(
  context: CanvasRenderingContext2D,
  volts: Float32Array,
  right: number,
  yOf: (volts: number) => number,
): number {
  const columns = volts.length / 2;
  let last = 0;
  context.lineJoin = 'round';
  context.beginPath();
  for (let column = 0; column < columns; column++) {
    const [low, high] = [volts[2 * column], volts[2 * column + 1]];
    if (Number.isNaN(low)) continue;
    const x = MARGIN + ((column + 0.5) * (right - MARGIN)) / columns;
    const [near, far] = last - low < high - last ? [low, high] : [high, low];
    context.lineTo(x, yOf(near));
    if (far !== near) context.lineTo(x, yOf(far));
    last = far;
  }
  context.stroke();
  return last;
}

/** The screen of the oscilloscope, and of each small scope. */
export function drawScope(canvas: HTMLCanvasElement, { traces, triggered, stacked, trigger }: Sweep): void {
  const surface = prepareCanvas(canvas);
  if (!surface) return;
  const { context, width, height } = surface;
  const bands = stacked ? traces.length : 1;
  const yOf = (channel: number, volts: number): number =>
    (height / bands) * ((stacked ? channel : 0) + (HIGHEST_VOLTS - volts) / (HIGHEST_VOLTS - LOWEST_VOLTS));
  const xOf = (division: number): number => Math.round(MARGIN + (division * (width - MARGIN)) / DIVISIONS);

  context.fillStyle = GRID_COLOUR;
  for (let division = 0; division < DIVISIONS; division++) context.fillRect(xOf(division), 0, 1, height);
  for (let band = 0; band < bands; band++) {
    for (const volts of bands > 2 ? [0] : [0, 1, 2, 3]) {
      const y = Math.round(yOf(band, volts));
      context.fillStyle = GRID_COLOUR;
      context.fillRect(MARGIN, y, width, 1);
      context.fillStyle = LABEL_COLOUR;
      if (bands <= 2) context.fillText(`${volts} V`, 8, y);
    }
  }
  context.lineWidth = 1.4;
  traces.forEach(({ volts, colour, label = '' }, channel) => {
    context.fillStyle = context.strokeStyle = colour;
    const last = strokeColumns(context, volts, width, (value) => yOf(channel, value));
    if (bands > 2) context.fillText(label, 14, yOf(channel, 1.65));
    else context.fillText(label, width - 10 * (traces.length - channel), yOf(channel, last) - 7);
  });
  if (!trigger) return;
  context.fillStyle = traces[trigger.trace]?.colour;
  if (trigger.volts !== undefined)
    context.fill(new Path2D(`M${MARGIN - 6} ${yOf(trigger.trace, trigger.volts) - 4}v8l6 -4z`));
  if (triggered) context.fill(new Path2D(`M${xOf(1) - 4} 0h9l-4.5 6z`));
}
