import { type ReactElement, useRef, useState } from 'react';
import { useStatus } from '../../emulator/worker';
import { commands } from '../../project/actions';
import { openBoardFile, saveBoardFile, useCatalogue, useDevicesWithAllPins } from '../../project/devices';
import { FileButton } from '../../ui/FileButton';
import { Icon } from '../../ui/Icon';
import { pinsText } from '../devices/words';
import { DeviceForm } from './DeviceForm';
import '../devices/devices.css';
import './wiring.css';

interface StepProps {
  name: string;
  edit?: string | null;
  onClick(): void;
}

function StepButton({ name, edit, onClick }: StepProps): ReactElement {
  const label = edit ? `${name}: ${edit}` : name;
  return (
    <button aria-label={label} title={label} disabled={!edit} onClick={onClick}>
      {name}
    </button>
  );
}

export default function WiringPanel(): ReactElement {
  const { entries } = useCatalogue();
  const devices = useDevicesWithAllPins();
  const specs = useStatus('devices');
  const [undoable, redoable] = [useStatus('undoable'), useStatus('redoable')];
  const picker = useRef<HTMLSelectElement>(null);
  const [form, setForm] = useState<{ type: string; id: string | null } | null>(null);
  const [justWired, setJustWired] = useState<string | null>(null);
  if (entries.length === 0) return <p className="placeholder">Loading the devices…</p>;
  const entry = entries.find(({ type }) => type === form?.type);
  const edited = specs.find(({ id, type }) => id === form?.id && type === form.type) ?? null;
  const gone = form !== null && form.id !== null && edited === null;

  function finish(wired: string | null): void {
    setForm(null);
    setJustWired(wired);
    picker.current?.focus();
  }

  return (
    <div className="wiring">
      <div className="row">
        <select
          ref={picker}
          aria-label="Add a device"
          value=""
          onChange={({ target }) => setForm({ type: target.value, id: null })}
        >
          <option value="" disabled>
            Add a device…
          </option>
          {entries
            .toSorted((a, b) => a.title.localeCompare(b.title, 'en'))
            .map(({ type, title }) => (
              <option key={type} value={type}>
                {title}
              </option>
            ))}
        </select>
        <FileButton accept=".yaml,.yml,.json" onPick={(file) => void openBoardFile(file)}>
          <Icon name="open" /> Open board file
        </FileButton>
        <div className="joined">
          <button onClick={() => void saveBoardFile('yaml')}>Save YAML</button>
          <button onClick={() => void saveBoardFile('json')}>Save JSON</button>
        </div>
        <div className="joined">
          <StepButton name="Undo" edit={undoable?.text} onClick={commands.undo} />
          <StepButton name="Redo" edit={redoable} onClick={commands.redo} />
        </div>
      </div>
      {entry && !gone && (
        <DeviceForm
          key={`${entry.type} ${edited?.id}`}
          entry={entry}
          device={edited}
          devices={devices}
          onClose={finish}
        />
      )}
      <p className="hint" role="status">
        {gone && `${form.id} is no longer wired.`}
        {!form &&
          specs.some(({ id }) => id === justWired) &&
          `${justWired} is wired. See it on the board or under Instruments.`}
      </p>
      {devices.length === 0 && (
        <p className="placeholder">Nothing is wired. Add a device, or drop a board file.</p>
      )}
      <ul aria-label="Wired devices">
        {devices.toReversed().map(({ id, type, pins }) => (
          <li key={id}>
            <span className="name">{id}</span>
            <span>{entries.find((other) => other.type === type)?.title}</span>
            <span className="pins">{pinsText(pins)}</span>
            <button aria-label={`Edit ${id}`} onClick={() => setForm({ type, id })}>
              Edit
            </button>
            <button
              className="quiet"
              aria-label={`Remove ${id}`}
              onClick={() => {
                commands.removeDevice(id);
                finish(null);
              }}
            >
              <Icon name="close" />
            </button>
          </li>
        ))}
      </ul>
    </div>
  );
}
