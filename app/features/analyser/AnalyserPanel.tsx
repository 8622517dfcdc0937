import { type ReactElement, use, useRef } from 'react';
import { useStatus } from '../../emulator';
import {
  type Annotation,
  chipFacts,
  instruments,
  type LogicRequest,
  type LogicView,
} from '../../emulator/instruments';
import { actions, showDebugger, useDebugging } from '../../project';
import {
  attemptSave,
  Choice,
  CloseButton,
  formatDuration,
  formatFrequency,
  formatMoment,
  optionsFrom,
  optionsOf,
  Select,
  setText,
} from '../../ui';
import { KIND_NAMES } from './buses';
import { DecoderForm } from './DecoderForm';
import { AddLines, choose, useAutomaticLines } from './Lines';
import { LogicScreen, zoomAtCursor } from './LogicScreen';
import { goToCursor, removeChannel, useAnalyser } from './store';
import './analyser.css';

/** While the board runs. No one reads faster, and the line is slow to paint. */
const LIST_INTERVAL_MS = 200;
const SLOPES = optionsFrom({ rise: 'Rising', fall: 'Falling', either: 'Either' });

function Trigger({ present }: { present: () => number }): ReactElement {
  const [trigger, channels] = [useAnalyser((state) => state.trigger), useAnalyser((state) => state.channels)];
  const set = (next: typeof trigger): void =>
    useAnalyser.setState({ trigger: next, start: null, automatic: false });
  const armed = trigger !== null && trigger.after !== null;
  return (
    <>
      <Choice
        label="Trigger channel"
        caption={trigger ? 'Trigger' : undefined}
        value={trigger?.channel ?? ''}
        options={[['', 'No trigger'], ...optionsOf(channels)]}
        onChange={(channel) =>
          set(channel ? { channel, slope: trigger?.slope ?? 'rise', after: null } : null)
        }
      />
      {trigger && (
        <>
          <Select
            label="Trigger edge"
            value={trigger.slope}
            options={SLOPES}
            onChange={(slope) => set({ ...trigger, slope })}
          />
          <button
            aria-pressed={armed}
            title="Run until the next trigger, then pause"
            onClick={() => {
              set({ ...trigger, after: armed ? null : present() });
              if (!armed) actions.run();
            }}
          >
            {armed ? 'Waiting' : 'Single'}
          </button>
        </>
      )}
    </>
  );
}

function Cursors(): ReactElement {
  const [a, b] = useAnalyser((state) => state.cursors);
  const apart = a !== null && b !== null ? Math.abs(b - a) : null;
  const parts = [
    a !== null && `A ${formatMoment(a)}`,
    b !== null && `B ${formatMoment(b)}`,
    apart !== null && `Δ ${formatDuration(apart, 6)}`,
    apart && `1/Δ ${formatFrequency(apart)}`,
  ].filter(Boolean);
  const [debugging, inThePast] = [useDebugging(), useStatus('inThePast')];
  const atCursor = useAnalyser(({ visited }) => visited === a) && inThePast;
  return (
    <div className="cursors">
      <p className="screen-foot" role="status" aria-label="Cursors">
        {parts.map((part, index) => (
          <span key={index}>{part} </span>
        ))}
        {parts.length === 0 && (
          <span className="dim">Zoom out or trigger to find an edge. Click it to measure.</span>
        )}
      </p>
      {a !== null && (
        <button title="Pause the board, and take it back in time to cursor A" onClick={goToCursor}>
          Rewind to A
        </button>
      )}
      {a !== null && atCursor && !debugging && (
        <button onClick={() => showDebugger(true)}>Show the instruction</button>
      )}
    </div>
  );
}

function Span({ shown }: { shown: () => LogicView | null }): ReactElement {
  const [span, live] = [useAnalyser((state) => state.span), useAnalyser((state) => state.start === null)];
  return (
    <>
      <div className="joined">
        <button aria-label="Zoom out" onClick={() => zoomAtCursor(2, shown())}>
          −
        </button>
        <span className="span figure" title="Across the screen">
          {formatDuration(span, 3)}
        </span>
        <button aria-label="Zoom in" onClick={() => zoomAtCursor(0.5, shown())}>
          +
        </button>
      </div>
      <button
        aria-pressed={live}
        onClick={() => useAnalyser.setState({ start: live ? (shown()?.start ?? 0) : null })}
      >
        {live ? 'Live' : 'Held'}
      </button>
    </>
  );
}

function decodedText(notes: Annotation[] | null): string {
  if (!notes?.length) return notes ? 'Nothing in view' : 'Zoom in to decode';
  const end = notes.findIndex(({ texts }) => texts.length === 0);
  const words = notes.slice(0, end < 0 ? notes.length : end).map(({ texts }) => texts[0]);
  return words.join(' · ') + (end < 0 ? '' : ' … Hold the view to list the rest.');
}

export default function AnalyserPanel(): ReactElement {
  use(chipFacts);
  useAutomaticLines();
  const shownRef = useRef<LogicView | null>(null);
  const forms = useRef<HTMLDivElement>(null);
  const [channels, decoders] = [
    useAnalyser((state) => state.channels),
    useAnalyser((state) => state.decoders),
  ];
  const row = useAnalyser((state) => state.row);
  const pins = useStatus('pins');
  const roleOf = (name: string): string => pins.find((pin) => pin.name === name)?.function ?? name;
  const save = (): void => {
    const view = shownRef.current;
    if (!view) return;
    const text = instruments.vcd(channels, view.start, view.start + view.span);
    attemptSave('Cannot save the view', 'analyser.vcd', text);
  };
  const listedAt = useRef(-Infinity);
  const listWords = ({ annotations }: LogicView, { listsAll }: LogicRequest): void => {
    if (!listsAll && performance.now() - listedAt.current < LIST_INTERVAL_MS) return;
    listedAt.current = performance.now();
    forms.current
      ?.querySelectorAll('.decoded')
      .forEach((line, index) => setText(line, decodedText(annotations[index])));
  };
  const shownPins = channels.filter((name) => !name.startsWith('IRQ '));
  return (
    <div className="tool-panel analyser">
      <div className="controls">
        <AddLines />
        <Trigger present={() => shownRef.current?.present ?? 0} />
        <div className="controls push">
          <Span shown={() => shownRef.current} />
          <button disabled={channels.length === 0} onClick={save}>
            Save VCD
          </button>
        </div>
      </div>
      {channels.length === 0 ? (
        <p className="placeholder">
          Each digital pin that the firmware uses appears here. Or add any pin or interrupt.
        </p>
      ) : (
        <div className="traces dark-screen">
          <div className="lanes">
            <ul aria-label="Channels">
              {channels.map((name, index) => (
                <li key={name} aria-current={index === row} title={name}>
                  <strong>{name.replace(/^IRQ /, '')}</strong>
                  <span>{name.startsWith('IRQ ') ? 'IRQ' : roleOf(name) !== name && roleOf(name)}</span>
                  <CloseButton label={`Remove ${name}`} onClick={() => removeChannel(name)} />
                </li>
              ))}
              {decoders.map(({ kind }, index) => (
                <li key={index}>
                  <strong>
                    {index + 1} {KIND_NAMES[kind]}
                  </strong>
                </li>
              ))}
            </ul>
            <LogicScreen shownRef={shownRef} onView={listWords} />
          </div>
          <Cursors />
        </div>
      )}
      <div ref={forms}>
        {decoders.map((decoder, index) => (
          <DecoderForm
            key={`${index} of ${decoders.length}`}
            decoder={decoder}
            number={index + 1}
            pins={shownPins}
            onChange={(next) =>
              choose(channels, next ? decoders.with(index, next) : decoders.toSpliced(index, 1))
            }
          />
        ))}
      </div>
      <p className="hint" id="analyser-keys">
        Drag or Shift+←→ pans; the wheel or + − zooms. ↑↓ picks a channel, ←→ moves cursor A along its edges,
        and Enter rewinds the board to it. Shift+click or B sets cursor B.
      </p>
    </div>
  );
}
