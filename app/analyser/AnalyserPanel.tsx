import { type ReactElement, use, useEffect, useRef } from 'react';
import { setText } from '../controls/canvas';
import { Choice } from '../controls/Choice';
import { Icon } from '../controls/Icon';
import { withUnit } from '../format';
import { MAX_CHANNELS, MAX_DECODERS, pinsOf, removeChannel, setLines, useAnalyser } from '../state/analyser';
import { commands } from '../state/commands';
import { useStatus } from '../state/emulator';
import {
  type Annotation,
  chipFacts,
  type DecoderSpec,
  instruments,
  type LogicView,
  useChipFacts,
} from '../state/instruments';
import { showProblem } from '../state/problem';
import { showDebugger, useView } from '../state/view';
import { busesOf, decoderOn, KIND_NAMES, pinTitle, signalPins } from './buses';
import { DecoderForm } from './DecoderForm';
import { LogicScreen, zoomAtCursor } from './LogicScreen';
import { durationText, momentText } from './time-text';
import '../styles/bench.css';
import './analyser.css';

const AUTOMATIC_CHANNELS = 10;
const DECODED_WORDS = 40;
/** While the board runs. No one reads faster, and the line is slow to paint. */
const LIST_INTERVAL_MS = 200;
const SLOPES = [
  ['rise', 'Rising'],
  ['fall', 'Falling'],
  ['either', 'Either'],
] as const;

function choose(channels: string[], decoders: DecoderSpec[]): void {
  if (!setLines(channels, decoders))
    showProblem('The analyser is full', `It has ${MAX_CHANNELS} channels. Remove one first.`);
}

/** A board starts with the pins that it uses, and a decoder on each bus. */
function useAutomaticLines(): void {
  const [pins, terminals] = [useStatus('pins'), useStatus('terminals')];
  const unset = useAnalyser(({ automatic, channels }) => automatic && channels.length === 0);
  useEffect(() => {
    if (!useAnalyser.getState().automatic) return;
    const used = signalPins(pins).filter(({ used, direction }) => used && direction !== 'analog');
    const isGpio = ({ name, function: role }: (typeof used)[number]): number => Number(name === role);
    const channels = used
      .sort((a, b) => isGpio(a) - isGpio(b))
      .slice(0, AUTOMATIC_CHANNELS)
      .map((pin) => pin.name);
    const decoders = busesOf(pins, terminals)
      .filter(
        ({ title, decoder }) =>
          !/^(UART._RX|CAN._TX)/.test(title) && pinsOf(decoder).every((pin) => channels.includes(pin)),
      )
      .map(({ decoder }) => decoder);
    setLines(channels, decoders.slice(0, MAX_DECODERS));
    useAnalyser.setState({ automatic: true });
  }, [pins, terminals, unset]);
}

function AddLines(): ReactElement {
  const [pins, terminals] = [useStatus('pins'), useStatus('terminals')];
  const [channels, decoders] = [
    useAnalyser((state) => state.channels),
    useAnalyser((state) => state.decoders),
  ];
  const interrupts = useChipFacts((facts) => facts.interrupts);
  const free = signalPins(pins).filter(({ name }) => !channels.includes(name));
  const groups = {
    'In use': free.filter(({ used }) => used).map((pin) => [pin.name, pinTitle(pin)]),
    Interrupts: interrupts.filter((name) => !channels.includes(name)).map((name) => [name, name]),
    'Other pins': free.filter(({ used }) => !used).map(({ name }) => [name, name]),
  };
  const shownPins = channels.filter((name) => !interrupts.includes(name));
  const offers = [
    ...busesOf(pins, terminals),
    ...(shownPins.length > 0 ? (['uart', 'spi', 'i2c', 'can'] as const) : []).map((kind) => ({
      title: `${KIND_NAMES[kind]} on any pins`,
      decoder: decoderOn(kind, shownPins.slice(0, 2)),
    })),
  ];
  return (
    <>
      <select
        aria-label="Add a channel"
        className="add"
        value=""
        onChange={({ target }) => choose([...channels, target.value], decoders)}
      >
        <option value="">+ Channel</option>
        {Object.entries(groups).map(([label, options]) => (
          <optgroup key={label} label={label}>
            {options.map(([name, title]) => (
              <option key={name} value={name}>
                {title}
              </option>
            ))}
          </optgroup>
        ))}
      </select>
      <select
        aria-label="Add a decoder"
        className="add"
        value=""
        disabled={decoders.length >= MAX_DECODERS}
        onChange={({ target }) => choose(channels, [...decoders, offers[target.selectedIndex - 1].decoder])}
      >
        <option value="">+ Decoder</option>
        {offers.map(({ title }, index) => (
          <option key={index}>{title}</option>
        ))}
      </select>
    </>
  );
}

function Trigger({ present }: { present: () => number }): ReactElement {
  const [trigger, channels] = [useAnalyser((state) => state.trigger), useAnalyser((state) => state.channels)];
  const set = (next: typeof trigger): void =>
    useAnalyser.setState({ trigger: next, start: null, automatic: false });
  const armed = trigger !== null && trigger.after !== null;
  return (
    <>
      <Choice
        label="Trigger channel"
        caption="Trigger"
        value={trigger?.channel ?? ''}
        options={[['', 'None'], ...channels.map((name) => [name, name] as const)]}
        onChange={(channel) =>
          set(channel ? { channel, slope: trigger?.slope ?? 'rise', after: null } : null)
        }
      />
      <Choice
        label="Trigger edge"
        disabled={!trigger}
        value={trigger?.slope ?? 'rise'}
        options={SLOPES}
        onChange={(slope) => trigger && set({ ...trigger, slope })}
      />
      <button
        disabled={!trigger}
        aria-pressed={armed}
        title="Run until the next trigger, then pause"
        onClick={() => {
          if (trigger) set({ ...trigger, after: armed ? null : present() });
          if (!armed) commands.run();
        }}
      >
        {armed ? 'Waiting' : 'Single'}
      </button>
    </>
  );
}

function Cursors(): ReactElement {
  const [a, b] = useAnalyser((state) => state.cursors);
  const apart = a !== null && b !== null ? Math.abs(b - a) : null;
  const parts = [
    a !== null && `A ${momentText(a)}`,
    b !== null && `B ${momentText(b)}`,
    apart !== null && `Δ ${durationText(apart, 6)}`,
    apart && `1/Δ ${withUnit(1e12 / apart, 'Hz')}`,
  ].filter(Boolean);
  const [debugging, inThePast] = [useView((view) => view.debugging), useStatus('inThePast')];
  return (
    <div className="cursors">
      <p className="screen-foot" role="status" aria-label="Cursors">
        {parts.map((part, index) => (
          <span key={index}>{part} </span>
        ))}
        {parts.length === 0 && (
          <span className="dim">Zoom out or trigger to find an edge. Click it to go to its instruction.</span>
        )}
      </p>
      {a !== null && inThePast && !debugging && (
        <button onClick={() => showDebugger(true)}>Show the instruction</button>
      )}
    </div>
  );
}

function Span({ shown }: { shown: () => LogicView | null }): ReactElement {
  const [span, live] = [useAnalyser((state) => state.span), useAnalyser((state) => state.start === null)];
  return (
    <>
      <div className="joined push">
        <button aria-label="Zoom out" onClick={() => zoomAtCursor(2, shown())}>
          −
        </button>
        <span className="span figure" title="Across the screen">
          {durationText(span, 3)}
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
  return notes
    .slice(0, DECODED_WORDS)
    .map(({ texts }) => texts[0])
    .join(' · ');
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
  const [pins, running] = [useStatus('pins'), useStatus('running')];
  useEffect(() => {
    if (running) useAnalyser.setState({ start: null });
  }, [running]);
  const roleOf = (name: string): string => pins.find((pin) => pin.name === name)?.function ?? name;
  const save = (): void => {
    const view = shownRef.current;
    if (view) void instruments.saveVcd(channels, view.start, view.start + view.span);
  };
  const listedAt = useRef(-Infinity);
  const listWords = ({ annotations }: LogicView): void => {
    const moving = running && useAnalyser.getState().start === null;
    if (moving && performance.now() - listedAt.current < LIST_INTERVAL_MS) return;
    listedAt.current = performance.now();
    forms.current
      ?.querySelectorAll('.decoded')
      .forEach((line, index) => setText(line, decodedText(annotations[index])));
  };
  const shownPins = channels.filter((name) => !name.startsWith('IRQ '));
  return (
    <div className="bench analyser">
      <div className="controls">
        <AddLines />
        <Span shown={() => shownRef.current} />
        <button disabled={channels.length === 0} onClick={save}>
          Save VCD
        </button>
      </div>
      {channels.length === 0 ? (
        <p className="placeholder">
          Each digital pin that the firmware uses appears here. Or add any pin or interrupt.
        </p>
      ) : (
        <div className="bench-screen">
          <div className="lanes">
            <ul aria-label="Channels">
              {channels.map((name, index) => (
                <li key={name} aria-current={index === row} title={name}>
                  <strong>{name.replace(/^IRQ /, '')}</strong>
                  <span>{name.startsWith('IRQ ') ? 'IRQ' : roleOf(name) !== name && roleOf(name)}</span>
                  <button className="quiet" aria-label={`Remove ${name}`} onClick={() => removeChannel(name)}>
                    <Icon name="close" />
                  </button>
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
      <div className="controls">
        <Trigger present={() => shownRef.current?.present ?? 0} />
      </div>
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
        and Enter goes there. Shift+click or B sets cursor B.
      </p>
    </div>
  );
}
