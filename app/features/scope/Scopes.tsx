import { type ReactElement, useRef } from 'react';
import { type Frame, LiveText, type SmallTrace, useFrame, useStatus } from '../../emulator';
import { actions, generatedPins } from '../../project';
import {
  CloseButton,
  formatDuration,
  formatFrequency,
  formatPercent,
  formatVolts,
  sizeOf,
  TRACE_COLOURS,
} from '../../ui';
import { DIVISIONS, drawScope } from './draw-scope';
import './scopes.css';

function levelText({ kind, duty, min, max }: SmallTrace): string {
  if (kind === 'logic') return `duty ${formatPercent(duty ?? 0)}`;
  return `${min.toFixed(2)} to ${formatVolts(max)}`;
}

function Scope({ pin, source }: { pin: string; source: string }): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const drawn = useRef({ volts: new Float32Array() as Float32Array, width: 0 });
  useFrame(({ traces }) => {
    const trace = traces.get(pin);
    if (!trace || !canvas.current) return;
    const [{ volts }, { width }] = [drawn.current, sizeOf(canvas.current)];
    const same = trace.volts.every((value, index) => Object.is(value, volts[index]));
    if (same && width === drawn.current.width) return;
    drawn.current = { volts: trace.volts, width };
    const shown = { volts: trace.volts, colour: TRACE_COLOURS[trace.kind === 'logic' ? 0 : 1] };
    drawScope(canvas.current, { traces: [shown], triggered: trace.triggered, trigger: { trace: 0 } });
  });
  const of = (text: (trace: SmallTrace) => string) => (frame: Frame) => {
    const trace = frame.traces.get(pin);
    return trace ? text(trace) : '';
  };
  return (
    <figure className="scope dark-screen" aria-label={`Scope on ${pin}`}>
      <div className="scope-head">
        <strong>{pin}</strong> <span>{source}</span>
        <CloseButton label={`Remove the scope on ${pin}`} onClick={() => actions.setScope(pin, false)} />
      </div>
      <canvas ref={canvas} role="img" aria-label={`Waveform of ${pin}`} />
      <div className="scope-foot">
        <LiveText text={of(({ period }) => (period === null ? 'no period' : formatFrequency(period)))} />{' '}
        <LiveText text={of(levelText)} />{' '}
        <LiveText className="base" text={of(({ span }) => `${formatDuration(span / DIVISIONS)}/div`)} />
      </div>
    </figure>
  );
}

export function Scopes(): ReactElement {
  const [scopes, pins, devices] = [useStatus('scopes'), useStatus('pins'), useStatus('devices')];
  if (scopes.length === 0) {
    return (
      <p className="placeholder">
        A scope appears here for each PWM or DAC output. Or pick any pin, and press Scope.
      </p>
    );
  }
  const sourceOf = (pin: string): string => {
    if (generatedPins(devices).includes(pin)) return 'generator';
    const source = pins.find(({ name }) => name === pin)?.function ?? pin;
    return source === pin ? '' : source;
  };
  return (
    <div className="scopes">
      {scopes.map((pin) => (
        <Scope key={pin} pin={pin} source={sourceOf(pin)} />
      ))}
    </div>
  );
}
