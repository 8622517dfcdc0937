import { type CSSProperties, type ReactElement, useRef } from 'react';
import { type Frame, LiveText, useFrame, useStatus } from '../../emulator';
import { showDebugger, showView, useDebugging, useLayout } from '../../project';
import { formatSeconds } from '../../ui';
import { travelTo } from './travel';
import './timeline.css';

const STEPS = 1000;
/** Of each time in the text beside the slider. */
const MAX_DIGITS = 9;
/** The thumb stays where it was put for this long, while the board catches up. */
const HOLD_MS = 300;

function seconds(picoseconds: bigint): number {
  return Number(picoseconds) / 1e12;
}

function momentText({ history: { present, end } }: Frame): string {
  const decimals = Math.max(Math.min(MAX_DIGITS - seconds(end).toFixed().length, 6), 0);
  return `${seconds(present).toFixed(decimals)} of ${formatSeconds(seconds(end), decimals)}`;
}

function Scrubber(): ReactElement {
  const track = useRef<HTMLDivElement>(null);
  const slider = useRef<HTMLInputElement>(null);
  const history = useRef({ start: 0n, end: 0n, present: 0n });
  const movedAt = useRef(-Infinity);
  const [diagnostics, inThePast] = [useStatus('diagnostics'), useStatus('inThePast')];
  useFrame((frame) => {
    const { start, end, present } = (history.current = frame.history);
    if (!slider.current || !track.current) return;
    if (diagnostics.length > 0) {
      track.current.style.setProperty('--start', String(seconds(start)));
      track.current.style.setProperty('--span', String(seconds(end - start) || 1));
    }
    if (performance.now() - movedAt.current < HOLD_MS) return;
    const step = end > start ? Math.round((STEPS * Number(present - start)) / Number(end - start)) : STEPS;
    const text = present === end ? 'The latest moment' : momentText(frame);
    if (slider.current.valueAsNumber !== step) slider.current.valueAsNumber = step;
    if (slider.current.ariaValueText !== text) slider.current.ariaValueText = text;
  });
  function scrub(step: number): void {
    const { start, end } = history.current;
    movedAt.current = performance.now();
    travelTo(start + ((end - start) * BigInt(step)) / BigInt(STEPS));
  }
  return (
    <>
      <div className="track" ref={track}>
        {diagnostics.map((diagnostic, index) => (
          <i key={index} style={{ '--at': diagnostic.seconds } as CSSProperties} />
        ))}
        <input
          ref={slider}
          type="range"
          aria-label="Timeline"
          max={STEPS}
          defaultValue={STEPS}
          onInput={({ currentTarget }) => scrub(currentTarget.valueAsNumber)}
        />
      </div>
      <LiveText className="figure moment" text={momentText} />
      <button
        className={inThePast ? 'latest primary' : 'latest'}
        disabled={!inThePast}
        onClick={() => travelTo(history.current.end)}
      >
        Latest
      </button>
    </>
  );
}

export function Timeline({ onSaveAsTest }: { onSaveAsTest(): void }): ReactElement {
  const debugging = useDebugging();
  const inThePast = useStatus('inThePast');
  const analysing = useLayout(({ view }) => view === 'analyser');
  return (
    <section className="timeline" aria-label="View and time">
      <div className="joined">
        <button aria-pressed={!debugging} onClick={() => showDebugger(false)}>
          Board
        </button>
        <button aria-pressed={debugging} onClick={() => showDebugger(true)}>
          Debugger
        </button>
      </div>
      {debugging && (
        <button aria-pressed={analysing} onClick={() => showView(analysing ? 'instruments' : 'analyser')}>
          Analyser
        </button>
      )}
      <span
        className={inThePast ? 'tag warning' : 'tag'}
        title="In the past, Run replays what happened. A change there asks before it drops what came later."
      >
        {inThePast ? 'in the past' : 'recording'}
      </span>
      <Scrubber />
      <button title="Write what you did as a scenario for k10board test" onClick={onSaveAsTest}>
        Save as test
      </button>
    </section>
  );
}
