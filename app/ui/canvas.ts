const sizes = new WeakMap<Element, { width: number; height: number }>();

/** In CSS pixels, and 0 while it is hidden. Asking the element in each frame would lay the page out each time. */
export function sizeOf(canvas: HTMLCanvasElement | null): { width: number; height: number } {
  if (!canvas) return { width: 0, height: 0 };
  const known = sizes.get(canvas);
  if (known) return known;
  const measure = (): void =>
    void sizes.set(canvas, { width: canvas.clientWidth, height: canvas.clientHeight });
  measure();
  new ResizeObserver(measure).observe(canvas);
  return sizeOf(canvas);
}

/** Clears a canvas, and sets it up for drawing in CSS pixels at the screen's resolution. */
export function prepareCanvas(
  canvas: HTMLCanvasElement,
): { context: CanvasRenderingContext2D; width: number; height: number } | null {
  const { width, height } = sizeOf(canvas);
  const context = canvas.getContext('2d');
  if (!context || width === 0) return null;
  const [pixelsWide, pixelsHigh] = [width, height].map((size) => Math.round(size * devicePixelRatio));
  if (canvas.width !== pixelsWide) canvas.width = pixelsWide;
  if (canvas.height !== pixelsHigh) canvas.height = pixelsHigh;
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  context.font = '10.5px ui-monospace, Menlo, Consolas, "DejaVu Sans Mono", monospace';
  context.textBaseline = 'middle';
  return { context, width, height };
}

/** The least of 1, 2 and 5 times a power of ten that is not below this. */
export function roundStep(least: number): number {
  const decade = 10 ** Math.floor(Math.log10(least));
  return ([1, 2, 5].find((step) => step * decade >= least * 0.999) ?? 10) * decade;
}

/** For the dark screens of the instruments. */
export const TRACE_COLOURS = [
  '#ffd166',
  '#5fd4f4',
  '#ff8fb1',
  '#7fe3b5',
  '#b9a4ff',
  '#ffa862',
  '#d7e0e2',
  '#c6e36b',
];
export const GRID_COLOUR = '#ffffff14';
export const LABEL_COLOUR = '#98a5aa';

/** For text that follows the frames without a render. */
export function setText(element: Element | null | undefined, text: string): void {
  if (!element || element.textContent === text) return;
  // A new text node would cost more layout.
  if (element.firstChild instanceof Text) element.firstChild.data = text;
  else element.textContent = text;
}
