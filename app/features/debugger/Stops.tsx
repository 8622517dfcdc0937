// Where the board stands, and where it is to stop.
import { Fragment, type ReactElement, useState } from 'react';
import type { DebugState, Place, PointView } from '../../emulator/debug-session';
import { baseName, formatAddress, optionsFrom, Select } from '../../ui';
import { Entry, Tool } from './controls';
import { debug, useDebugger } from './store';

const TRIGGERS: Record<PointView['trigger'], string> = {
  break: 'Break at',
  write: 'On write',
  read: 'On read',
  access: 'On access',
};

export function lineText({ file, line, address }: Place): string {
  return file === null ? formatAddress(address) : `${baseName(file)}:${line}`;
}

export function CallStack({ state: { stack } }: { state: DebugState }): ReactElement {
  const selected = useDebugger((state) => state.frame);
  return (
    <section className="panel" aria-label="Call stack">
      <h2>Call stack</h2>
      {stack.length === 0 && <p className="hint footnote">It shows while the board is paused.</p>}
      <ul className="panel-body rows">
        {stack.map((frame, index) => (
          <Fragment key={index}>
            {frame.interrupted && (
              <li className="exception">Interrupted by {stack[index - 1]?.exceptionName}</li>
            )}
            <li>
              <button aria-current={index === selected} onClick={() => debug.selectFrame(index)}>
                <span>{frame.function ?? formatAddress(frame.address)}</span>
                <span className="hint">
                  {frame.inlined && 'inlined, '}
                  {(frame.function ?? frame.file) !== null && lineText(frame)}
                </span>
              </button>
            </li>
          </Fragment>
        ))}
      </ul>
    </section>
  );
}

function Point({ id, title, trigger, enabled, places, problem }: PointView): ReactElement {
  const [place] = places;
  const where =
    places.length > 1
      ? `${places.length} places`
      : place && (place.function === title ? lineText(place) : place.function);
  return (
    <li>
      <input
        type="checkbox"
        aria-label={`${TRIGGERS[trigger]} ${title}`}
        checked={enabled}
        onChange={({ target }) => debug.enablePoint(id, target.checked)}
      />
      <button onClick={() => place && debug.visit(place)} title={problem ?? undefined}>
        <span>{title}</span>
        <span className="hint">
          {problem ?? (trigger === 'break' ? where : TRIGGERS[trigger].toLowerCase())}
        </span>
      </button>
      <Tool icon="close" label={`Remove ${title}`} onClick={() => debug.removePoint(id)} />
    </li>
  );
}

export function Breakpoints({ state: { points } }: { state: DebugState }): ReactElement {
  const frame = useDebugger((state) => state.frame);
  const [trigger, setTrigger] = useState<PointView['trigger']>('break');
  return (
    <section className="panel" aria-label="Breakpoints and watchpoints">
      <Entry
        label="Where to stop"
        placeholder={
          trigger === 'break' ? 'A line, main.c:12, a function or 0x400' : 'A variable, register or address'
        }
        onEnter={(text) =>
          debug.addPoint(
            trigger === 'break' ? text : { kind: 'watch', expression: text, access: trigger, frame },
          )
        }
      >
        <Select label="When to stop" value={trigger} options={optionsFrom(TRIGGERS)} onChange={setTrigger} />
      </Entry>
      {points.length === 0 && (
        <p className="hint footnote">A click on a line’s number also sets a breakpoint.</p>
      )}
      <ul className="panel-body rows">
        {points.map((point) => (
          <Point key={point.id} {...point} />
        ))}
      </ul>
    </section>
  );
}
