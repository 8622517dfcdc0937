import { type ReactElement, useEffect, useRef } from 'react';
import { pinTitle, signalPins } from '../analyser/buses';
import { durationText } from '../analyser/time-text';
import { roundStep, setText, sizeOf, TRACE_COLOURS } from '../controls/canvas';
import { Choice } from '../controls/Choice';
import { Icon } from '../controls/Icon';
import { withUnit } from '../format';
import { useStatus } from '../state/emulator';
import { instruments, type ScopeTrace, type ScopeView, usePulledView } from '../state/instruments';
import { MAX_SCOPE_CHANNELS, setScopeChannels, useOscilloscope } from '../state/oscilloscope';
import { DIVISIONS, drawScope, MARGIN } from './draw-scope';
import '../styles/bench.css';
import './oscilloscope.css';

const steps = (from: number, count: number): number[] =>
  Array.from({ length: count }, (_, index) => from * [1, 2, 5][index % 3] * 10 ** Math.floor(index / 3));

/** In picoseconds: from 10 ns to 1 s for each division. */
const BASES = steps(1e4, 25);
const FILTERS = [
  [0, 'None'] as const,
  ...steps(1e6, 16).map((constant) => [constant, durationText(constant)] as const),
];
const LEVELS = [0.25, 0.5, 0.75, 1, 1.25, 1.5, 1.65, 2, 2.25, 2.5, 2.75, 3].map(
  (volts) => [volts, `${volts} V`] as const,
);
const SLOPES = [
  ['rise', 'Rising'],
  ['fall', 'Falling'],
] as const;
const MEASUREMENTS = ['Frequency', 'Duty', 'Min', 'Mean', 'Max'];

function figuresOf({ period, duty, min, mean, max }: ScopeTrace): string[] {
  return [
    period === null ? '–' : withUnit(1e12 / period, 'Hz'),
    duty === null ? '–' : `${(100 * duty).toFixed(1)} %`,
    ...[min, mean, max].map((volts) => (Number.isFinite(volts) ? `${volts.toFixed(3)} V` : '–')),
  ];
}

function deadTimeText({ deadTimes }: ScopeView): string {
  const pairs = deadTimes.map(({ pins, idle, gaps }) => {
    const times = [...new Set(gaps.map((gap) => durationText(gap)))].join(' and ');
    return `${pins.join('/')} ${times}${idle === 'high' ? ' both high' : ''}`;
  });
  return `Dead time: ${pairs.join(', ') || 'no neighbouring channels take turns'}`;
}

/** Other firmware starts with the pins that have a small scope. */
function useAutomaticChannels(): void {
  const [name, scopes] = [useStatus('name'), useStatus('scopes')];
  useEffect(() => {
    const { firmware, automatic } = useOscilloscope.getState();
    if (firmware !== name)
      useOscilloscope.setState({ firmware: name, channels: [], trigger: null, autoSpan: true, heldAt: null });
    else if (!automatic) return;
    setScopeChannels(
      scopes.slice(0, MAX_SCOPE_CHANNELS).map((pin) => ({ pin, filter: 0 })),
      true,
    );
  }, [name, scopes]);
}

/** Changes the time base only when fewer than one and a half periods fit, or more than six. */
function fitSpan({ traces }: ScopeView): void {
  const { autoSpan, span, heldAt } = useOscilloscope.getState();
  const period = traces.find((trace) => trace.period !== null)?.period;
  if (!autoSpan || heldAt !== null || !period || (span > 1.5 * period && span < 6 * period)) return;
  const base = Math.min(Math.max(roundStep((2 * period) / DIVISIONS), BASES[0]), BASES[BASES.length - 1]);
  if (base * DIVISIONS !== span) useOscilloscope.setState({ span: base * DIVISIONS });
}

export default function Oscilloscope(): ReactElement {
  useAutomaticChannels();
  const { channels, span, autoSpan, trigger, heldAt, stacked } = useOscilloscope();
  const pins = signalPins(useStatus('pins'));
  const root = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const anchor = useRef(0);
  const set = useOscilloscope.setState;

  usePulledView(
    () => {
      const { channels, span, trigger, heldAt, stacked } = useOscilloscope.getState();
      const { width, height } = sizeOf(canvas.current);
      const columns = width - MARGIN;
      return columns > 0 ? { channels, span, trigger, heldAt, stacked, columns, height } : null;
    },
    instruments.scope,
    (view, request) => {
      if (!canvas.current || !root.current) return;
      anchor.current = view.anchor;
      drawScope(canvas.current, view, request);
      const figures = view.traces.flatMap(figuresOf);
      root.current
        .querySelectorAll('td.figure')
        .forEach((cell, index) => setText(cell, figures[index] ?? ''));
      setText(root.current.querySelector('.dead-time'), view.traces.length > 1 ? deadTimeText(view) : '');
      const state = request.heldAt !== null ? 'Held' : view.triggered ? 'Triggered' : 'Free run';
      setText(
        root.current.querySelector('.sweep'),
        `${state}, ${durationText(request.span / DIVISIONS)}/div`,
      );
      fitSpan(view);
    },
    (request) => request.heldAt !== null,
  );

  const sources = [...new Set(channels.map(({ pin }) => pin))].map((pin) => [pin, pin] as const);
  return (
    <div className="bench oscilloscope" ref={root}>
      <div className="controls">
        <select
          aria-label="Add a scope channel"
          className="add"
          value=""
          disabled={channels.length >= MAX_SCOPE_CHANNELS}
          onChange={({ target }) => setScopeChannels([...channels, { pin: target.value, filter: 0 }])}
        >
          <option value="">+ Channel</option>
          {[...pins.filter(({ used }) => used), ...pins.filter(({ used }) => !used)].map((pin) => (
            <option key={pin.name} value={pin.name}>
              {pinTitle(pin)}
            </option>
          ))}
        </select>
        <Choice
          label="Time base"
          value={autoSpan ? 0 : span / DIVISIONS}
          options={[[0, 'Auto/div'], ...BASES.map((base) => [base, `${durationText(base)}/div`] as const)]}
          onChange={(base) =>
            set(base === 0 ? { autoSpan: true } : { autoSpan: false, span: base * DIVISIONS })
          }
        />
        <Choice
          label="Trigger source"
          value={trigger?.pin ?? ''}
          options={[['', 'No trigger'], ...sources]}
          onChange={(pin) => set({ trigger: pin ? { slope: 'rise', volts: 1.65, ...trigger, pin } : null })}
        />
        {trigger && (
          <>
            <Choice
              label="Trigger slope"
              value={trigger.slope}
              options={SLOPES}
              onChange={(slope) => set({ trigger: { ...trigger, slope } })}
            />
            <Choice
              label="Trigger level"
              value={trigger.volts}
              options={LEVELS}
              onChange={(volts) => set({ trigger: { ...trigger, volts } })}
            />
          </>
        )}
        <button className="push" aria-pressed={!stacked} onClick={() => set({ stacked: !stacked })}>
          Overlay
        </button>
        <button
          aria-pressed={heldAt !== null}
          onClick={() => set({ heldAt: heldAt === null ? anchor.current : null })}
        >
          Hold
        </button>
      </div>
      {channels.length === 0 ? (
        <p className="placeholder">PWM and DAC outputs appear here. Or add any pin as a channel.</p>
      ) : (
        <>
          <div className="bench-screen">
            <canvas ref={canvas} role="img" aria-label="Oscilloscope traces" />
            <p className="screen-foot">
              <span className="sweep dim" />
              <span className="dead-time" />
            </p>
          </div>
          <div className="measurements">
            <table aria-label="Measurements">
              <thead>
                <tr>
                  {['Channel', 'RC filter', ...MEASUREMENTS].map((title) => (
                    <th key={title}>{title}</th>
                  ))}
                  <td />
                </tr>
              </thead>
              <tbody>
                {channels.map(({ pin, filter }, index) => (
                  <tr key={index}>
                    <th scope="row" className="name" title={pin}>
                      <span className="swatch" style={{ background: TRACE_COLOURS[index] }}>
                        {index + 1}
                      </span>{' '}
                      {pin}
                    </th>
                    <td>
                      <Choice
                        label={`RC filter on channel ${index + 1}`}
                        value={filter}
                        options={FILTERS}
                        onChange={(next) => setScopeChannels(channels.with(index, { pin, filter: next }))}
                      />
                    </td>
                    {MEASUREMENTS.map((title) => (
                      <td key={title} className="figure" />
                    ))}
                    <td>
                      <button
                        className="quiet"
                        aria-label={`Remove channel ${index + 1}`}
                        onClick={() => setScopeChannels(channels.toSpliced(index, 1))}
                      >
                        <Icon name="close" />
                      </button>
                    </td>
                  </tr>
                ))}
              </tbody>
            </table>
          </div>
        </>
      )}
    </div>
  );
}
