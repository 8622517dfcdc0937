import type { ScopeRequest, ScopeView } from '../../emulator/instruments';
import { GRID_COLOUR, LABEL_COLOUR, prepareCanvas, TRACE_COLOURS } from '../../ui';
import { DIVISIONS } from './store';
import { strokeColumns } from './stroke-columns';

/** Room at the left for the voltages and the channels' numbers. */
export const MARGIN = 34;
const [LOWEST_VOLTS, HIGHEST_VOLTS] = [-0.5, 3.8];

/** `stacked` gives each channel a band of its own. */
export function drawScope(
  canvas: HTMLCanvasElement,
  { traces, triggered }: ScopeView,
  { channels, trigger, stacked }: ScopeRequest & { stacked: boolean },
): void {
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
  traces.forEach(({ volts }, channel) => {
    context.fillStyle = context.strokeStyle = TRACE_COLOURS[channel];
    const place = { left: MARGIN, right: width, yOf: (value: number) => yOf(channel, value) };
    const last = strokeColumns(context, volts, place);
    if (bands > 2) context.fillText(String(channel + 1), 14, yOf(channel, 1.65));
    else
      context.fillText(String(channel + 1), width - 10 * (traces.length - channel), yOf(channel, last) - 7);
  });
  if (!trigger) return;
  const source = channels.findIndex(({ pin }) => pin === trigger.pin);
  context.fillStyle = TRACE_COLOURS[source];
  context.fill(new Path2D(`M${MARGIN - 6} ${yOf(source, trigger.volts) - 4}v8l6 -4z`));
  if (triggered) context.fill(new Path2D(`M${xOf(1) - 4} 0h9l-4.5 6z`));
}
