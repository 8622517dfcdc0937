import { type ReactElement, useEffect, useRef, useState } from 'react';
import { type Port, useFrame } from '../../emulator';
import {
  Checkbox,
  GRID_COLOUR,
  LABEL_COLOUR,
  prepareCanvas,
  roundStep,
  setText,
  sizeOf,
  TRACE_COLOURS,
} from '../../ui';
import { NumberLog } from './numbers';
import { screenOf } from './port-screen';

const MARGIN = 52;
const LEAST_LINES = 20;

function draw(canvas: HTMLCanvasElement, { lines }: NumberLog, names: string[], hidden: string[]): void {
  const surface = prepareCanvas(canvas);
  const values = lines.flatMap((line) =>
    names.flatMap((name) => (hidden.includes(name) ? [] : (line.get(name) ?? []))),
  );
  if (!surface || values.length === 0) return;
  const { context, width, height } = surface;
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const step = roundStep(Math.max(most - least || 1, Math.abs(most) / 1e9) / Math.max(height / 36, 2));
  const [bottom, top] = [Math.floor(least / step), Math.floor(most / step) + 1];
  if (!(top - bottom < 100)) return;
  const yOf = (value: number): number => 8 + ((height - 16) * (top - value / step)) / (top - bottom);
  const xOf = (line: number): number =>
    MARGIN + ((width - MARGIN - 8) * line) / Math.max(lines.length - 1, LEAST_LINES);
  for (let tick = bottom; tick <= top; tick++) {
    context.fillStyle = GRID_COLOUR;
    context.fillRect(MARGIN, Math.round(yOf(tick * step)), width, 1);
    context.fillStyle = LABEL_COLOUR;
    context.fillText(String(Number((tick * step).toPrecision(10))), 6, yOf(tick * step), MARGIN - 8);
  }
  const labels: number[] = [];
  context.lineWidth = 1.4;
  names.forEach((name, series) => {
    if (hidden.includes(name)) return;
    context.fillStyle = context.strokeStyle = TRACE_COLOURS[series];
    const points = lines.flatMap((line, index) =>
      line.has(name) ? [[xOf(index), yOf(line.get(name) ?? 0)]] : [],
    );
    context.beginPath();
    for (const [x, y] of points) context.lineTo(x, y);
    context.stroke();
    const [x, y] = points[points.length - 1];
    context.fillRect(x - 2, y - 2, 4, 4);
    let labelY = Math.max(y - 8, 6);
    const away = labelY < height / 2 ? 11 : -11;
    while (labels.some((other) => Math.abs(other - labelY) < 11)) labelY += away;
    labels.push(labelY);
    context.textAlign = x > width / 2 ? 'right' : 'left';
    context.fillText(name, x, labelY);
  });
  context.textAlign = 'left';
}

/** A curve for each number that the port's lines hold. */
export function Plotter({ port }: { port: Port }): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const legend = useRef<HTMLDivElement>(null);
  const log = useRef(new NumberLog());
  const drawn = useRef<{ lines: unknown; look: string }>({ lines: null, look: '' });
  const [names, setNames] = useState<string[]>([]);
  const [hidden, setHidden] = useState<string[]>([]);
  useEffect(() => {
    const { text } = screenOf(port);
    let decoder: TextDecoder;
    return screenOf(port).listen((bytes, restart) => {
      if (restart) [log.current, decoder] = [new NumberLog(), new TextDecoder(text.encoding)];
      log.current.add(decoder.decode(bytes, { stream: true }));
    });
  }, [port]);
  useFrame(() => {
    const { lines } = log.current;
    const look = JSON.stringify([sizeOf(canvas.current), hidden, names]);
    if (!canvas.current || (lines === drawn.current.lines && look === drawn.current.look)) return;
    drawn.current = { lines, look };
    const latest = log.current.names;
    if (String(latest) !== String(names)) return setNames(latest);
    draw(canvas.current, log.current, names, hidden);
    legend.current?.querySelectorAll('output').forEach((output, index) => {
      setText(output, String(lines.findLast((line) => line.has(names[index]))?.get(names[index])));
    });
  });
  return (
    <figure className="plotter" aria-label="Plotter">
      <canvas ref={canvas} role="img" aria-label="The numbers of the latest lines" />
      <div ref={legend} className="series">
        {names.length === 0 &&
          'Print lines with numbers, such as “speed=12 load=3.5”, and they are drawn here.'}
        {names.map((name, index) => (
          <Checkbox
            key={name}
            className=""
            style={{ color: TRACE_COLOURS[index] }}
            checked={!hidden.includes(name)}
            onChange={(shown) =>
              setHidden(shown ? hidden.filter((other) => other !== name) : [...hidden, name])
            }
          >
            {name} <output aria-live="off" />
          </Checkbox>
        ))}
      </div>
    </figure>
  );
}
