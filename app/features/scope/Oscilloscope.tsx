import { type ReactElement, use, useEffect, useRef } from 'react';
import { useStatus } from '../../emulator';
import {
  chipFacts,
  instruments,
  type ScopeRequest,
  type ScopeTrace,
  type ScopeView,
} from '../../emulator/instruments';
import { usePulledView } from '../../emulator/pulled-view';
import { pinWithFunction, signalPins } from '../../project';
import {
  attempt,
  Choice,
  CloseButton,
  formatDuration,
  formatFrequency,
  formatPercent,
  formatVolts,
  optionsFrom,
  optionsOf,
  roundStep,
  Select,
  setText,
  sizeOf,
  TRACE_COLOURS,
} from '../../ui';
import { DIVISIONS, drawScope, MARGIN } from './draw-scope';
import { BASES, FILTERS, LEVELS, MAX_SCOPE_CHANNELS, setScopeChannels, useOscilloscope } from './store';
import './oscilloscope.css';

const FILTER_OPTIONS = optionsOf(FILTERS, (constant) => (constant ? formatDuration(constant) : 'None'));
const LEVEL_OPTIONS = optionsOf(LEVELS, (volts) => `${volts} V`);
const SLOPES = optionsFrom({ rise: 'Rising', fall: 'Falling' });
const MEASUREMENTS = ['Frequency', 'Duty', 'Min', 'Mean', 'Max'];

function figuresOf({ period, duty, min, mean, max }: ScopeTrace): string[] {
  return [
    period === null ? '–' : formatFrequency(period),
    duty === null ? '–' : formatPercent(duty),
    ...[min, mean, max].map((volts) => (Number.isFinite(volts) ? formatVolts(volts, 3) : '–')),
  ];
}

function deadTimeText({ deadTimes }: ScopeView): string {
  const pairs = deadTimes.map(({ pins, idle, gaps }) => {
    const times = [...new Set(gaps.map((gap) => formatDuration(gap)))].join(' and ');
    return `${pins.join('/')} ${times}${idle === 'high' ? ' both high' : ''}`;
  });
  return `Dead time: ${pairs.join(', ') || 'no neighbouring channels take turns'}`;
}

/** A board starts with the pins that have a small scope. */
function useAutomaticChannels(): void {
  const scopes = useStatus('scopes');
  const unset = useOscilloscope(({ automatic, channels }) => automatic && channels.length === 0);
  useEffect(() => {
    if (!useOscilloscope.getState().automatic) return;
    setScopeChannels(
      scopes.slice(0, MAX_SCOPE_CHANNELS).map((pin) => ({ pin, filter: 0 })),
      true,
    );
  }, [scopes, unset]);
}

/** Changes the time base only when fewer than one and a half periods fit, or more than six. */
function fitSpan({ traces }: ScopeView): void {
  const { autoSpan, span, heldAt } = useOscilloscope.getState();
  const period = traces.find((trace) => trace.period !== null)?.period;
  if (!autoSpan || heldAt !== null || !period || (span > 1.5 * period && span < 6 * period)) return;
  const base = Math.min(Math.max(roundStep((2 * period) / DIVISIONS), BASES[0]), BASES[BASES.length - 1]);
  if (base * DIVISIONS !== span) useOscilloscope.setState({ span: base * DIVISIONS });
}

function drawSweep(
  canvas: HTMLCanvasElement,
  { traces, triggered }: ScopeView,
  { channels, trigger, stacked }: ScopeRequest & { stacked: boolean },
): void {
  drawScope(canvas, {
    traces: traces.map(({ volts }, index) => ({
      volts,
      colour: TRACE_COLOURS[index],
      label: `${index + 1}`,
    })),
    trigger: trigger && { trace: channels.findIndex(({ pin }) => pin === trigger.pin), volts: trigger.volts },
    triggered,
    stacked,
  });
}

export default function Oscilloscope(): ReactElement {
  use(chipFacts);
  useAutomaticChannels();
  const { channels, span, autoSpan, trigger, heldAt, stacked } = useOscilloscope();
  const pins = signalPins(useStatus('pins')).sort((a, b) => Number(b.used) - Number(a.used));
  const root = useRef<HTMLDivElement>(null);
  const canvas = useRef<HTMLCanvasElement>(null);
  const anchor = useRef(0);
  const set = useOscilloscope.setState;
  const setTrigger = (next: typeof trigger): void => set({ trigger: next, automatic: false });

  usePulledView(
    () => {
      const { channels, span, trigger, heldAt, stacked } = useOscilloscope.getState();
      const { width, height } = sizeOf(canvas.current);
      const columns = width - MARGIN;
      return columns > 0 ? { channels, span, trigger, heldAt, stacked, columns, height } : null;
    },
    (request) => attempt('The scope has failed', instruments.scope(request)),
    (view, request) => {
      if (!canvas.current || !root.current) return;
      anchor.current = view.anchor;
      drawSweep(canvas.current, view, request);
      const figures = view.traces.flatMap(figuresOf);
      root.current
        .querySelectorAll('td.figure')
        .forEach((cell, index) => setText(cell, figures[index] ?? ''));
      setText(root.current.querySelector('.dead-time'), view.traces.length > 1 ? deadTimeText(view) : '');
      const state = request.heldAt !== null ? 'Held' : view.triggered ? 'Triggered' : 'Free run';
      setText(
        root.current.querySelector('.sweep'),
        `${state}, ${formatDuration(request.span / DIVISIONS)}/div`,
      );
      fitSpan(view);
    },
    (request) => request.heldAt !== null,
  );

  const sources = optionsOf([...new Set(channels.map(({ pin }) => pin))]);
  return (
    <div className="tool-panel oscilloscope" ref={root}>
      <div className="controls">
        <Select
          label="Add a scope channel"
          prompt="+ Channel"
          className="add"
          disabled={channels.length >= MAX_SCOPE_CHANNELS}
          options={pins.map((pin) => [pin.name, pinWithFunction(pin)] as const)}
          onChange={(pin) => setScopeChannels([...channels, { pin, filter: 0 }])}
        />
        <Select
          label="Time base"
          value={autoSpan ? 0 : span / DIVISIONS}
          options={[[0, 'Auto/div'], ...optionsOf(BASES, (base) => `${formatDuration(base)}/div`)]}
          onChange={(base) =>
            set(base === 0 ? { autoSpan: true } : { autoSpan: false, span: base * DIVISIONS })
          }
        />
        <Choice
          label="Trigger source"
          caption="Trigger"
          value={trigger?.pin ?? ''}
          options={[['', 'None'], ...sources]}
          onChange={(pin) => setTrigger(pin ? { slope: 'rise', volts: 1.65, ...trigger, pin } : null)}
        />
        {trigger && (
          <>
            <Select
              label="Trigger slope"
              value={trigger.slope}
              options={SLOPES}
              onChange={(slope) => setTrigger({ ...trigger, slope })}
            />
            <Select
              label="Trigger level"
              value={trigger.volts}
              options={LEVEL_OPTIONS}
              onChange={(volts) => setTrigger({ ...trigger, volts })}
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
          <div className="traces dark-screen">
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
                      <Select
                        label={`RC filter on channel ${index + 1}`}
                        value={filter}
                        options={FILTER_OPTIONS}
                        onChange={(next) => setScopeChannels(channels.with(index, { pin, filter: next }))}
                      />
                    </td>
                    {MEASUREMENTS.map((title) => (
                      <td key={title} className="figure" />
                    ))}
                    <td>
                      <CloseButton
                        label={`Remove channel ${index + 1}`}
                        onClick={() => setScopeChannels(channels.toSpliced(index, 1))}
                      />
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
