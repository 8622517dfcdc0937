/** Draws a trace through each column's lowest and highest voltage. Returns the voltage at which it ends. */
export function strokeColumns(
  context: CanvasRenderingContext2D,
  volts: Float32Array,
  { left, right, yOf }: { left: number; right: number; yOf: (volts: number) => number },
): number {
  const columns = volts.length / 2;
  let last = 0;
  context.lineJoin = 'round';
  context.beginPath();
  for (let column = 0; column < columns; column++) {
    const [low, high] = [volts[2 * column], volts[2 * column + 1]];
    if (Number.isNaN(low)) continue;
    const x = left + ((column + 0.5) * (right - left)) / columns;
    const [near, far] = last - low < high - last ? [low, high] : [high, low];
    context.lineTo(x, yOf(near));
    if (far !== near) context.lineTo(x, yOf(far));
    last = far;
  }
  context.stroke();
  return last;
}
