import { type ReactElement, useState } from 'react';
import { emulator } from '../../emulator';
import type { ViewOf } from '../../emulator/device-editor';
import { changeBoard } from '../../project';
import { Refusal, withUnit } from '../../ui';
import { Control, type DrawingProps } from './Controls';
import { useSlowReading } from './readings';

type View = ViewOf<'can-monitor'>;

function Row({ seconds, frame, from, error, times }: View['entries'][number]): ReactElement {
  const [id, data] = frame?.split('#') ?? ['', ''];
  const outcome = error === null ? 'ok' : error === 'ack' ? 'no ack' : `${error} error`;
  return (
    <tr className={error ? 'failed' : from}>
      <td>{seconds.toFixed(4)}</td>
      <td>{from === 'bus' ? 'chip' : 'monitor'}</td>
      <td>{id}</td>
      <td>{data.startsWith('R') ? `remote ${data.slice(1)}` : data.replace(/[\dA-F]{2}/gi, '$& ')}</td>
      <td>{times > 1 ? `${outcome} ×${times}` : outcome}</td>
    </tr>
  );
}

export function CanMonitor(props: DrawingProps): ReactElement {
  const { id } = props.device;
  const view = useSlowReading<View>(id, 200)?.view;
  const [frame, setFrame] = useState('');
  const [refusal, setRefusal] = useState('');
  const { entries = [], count = 0, waiting = 0, bitRate = null } = view ?? {};
  const facts = [bitRate === null ? 'rate not yet known' : withUnit(bitRate, 'bit/s'), `${count} seen`];
  return (
    <div className="beside wide">
      <div
        className="dark-screen device-screen frames"
        role="group"
        aria-label="Frames, newest first"
        tabIndex={0}
      >
        <table>
          <thead>
            <tr>
              {['Time, s', 'From', 'ID', 'Data', 'Result'].map((title) => (
                <th key={title}>{title}</th>
              ))}
            </tr>
          </thead>
          <tbody>
            {entries.toReversed().map((entry, age) => (
              <Row key={count - age} {...entry} />
            ))}
          </tbody>
        </table>
        {entries.length === 0 && <p>Frames on the bus will be listed here.</p>}
      </div>
      <form
        className="row"
        onSubmit={(event) => {
          event.preventDefault();
          changeBoard(() => emulator.controls.setControl(id, 'send', frame)).then(
            () => setRefusal(''),
            (error: Error) => setRefusal(error.message),
          );
        }}
      >
        <input
          className="frame"
          aria-label="Frame to send"
          placeholder="123#DEADBEEF"
          spellCheck={false}
          value={frame}
          onChange={({ target }) => setFrame(target.value)}
        />
        <button>Send</button>
        <Control name="acknowledge" {...props} />
        <span className="hint">{(waiting > 0 ? [...facts, `${waiting} waiting`] : facts).join(' · ')}</span>
      </form>
      <Refusal>{refusal}</Refusal>
    </div>
  );
}
