import { type ReactElement, useRef, useState } from 'react';
import { type DeviceSpec, useStatus } from '../../emulator';
import { type BoardFileFormat, deviceEditor, useCatalogue } from '../../emulator/device-editor';
import { actions, pinsText } from '../../project';
import { openBoardFile } from '../../project/board-file';
import { attempt, attemptSave, CloseButton, FileButton, Icon, Select, useAnswer } from '../../ui';
import { DeviceForm } from './DeviceForm';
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

/** The wiring's devices, each with the pins that it takes without being told too. */
function useDevicesWithAllPins(): DeviceSpec[] {
  const devices = useStatus('devices');
  const implied = useAnswer(() => attempt('Cannot load the devices', deviceEditor.impliedPins()), [devices]);
  return devices.map((device) => ({ ...device, pins: { ...device.pins, ...implied?.get(device.id) } }));
}

function saveBoardFile(format: BoardFileFormat): void {
  attemptSave('Cannot save the wiring', `board.${format}`, deviceEditor.boardText(format));
}

export default function WiringPanel(): ReactElement {
  const { entries } = useCatalogue();
  const devices = useDevicesWithAllPins();
  const specs = useStatus('devices');
  const [undoable, redoable] = [useStatus('undoable'), useStatus('redoable')];
  const picker = useRef<HTMLSelectElement>(null);
  const [form, setForm] = useState<{ type: string; id: string | null; serial: number } | null>(null);
  const [justWired, setJustWired] = useState<string | null>(null);
  if (entries.length === 0) return <p className="placeholder">Loading the devices…</p>;
  const types = entries
    .map(({ type, title }) => [type, title] as const)
    .sort(([, a], [, b]) => a.localeCompare(b, 'en'));
  const entry = entries.find(({ type }) => type === form?.type);
  const edited = specs.find(({ id, type }) => id === form?.id && type === form.type) ?? null;
  const gone = form !== null && form.id !== null && edited === null;

  function openForm(type: string, id: string | null): void {
    setForm({ type, id, serial: (form?.serial ?? 0) + 1 });
  }

  function finish(wired: string | null): void {
    // By the time that a device is wired, the form for the next may be open.
    setForm((shown) => (shown === form ? null : shown));
    setJustWired(wired);
    picker.current?.focus();
  }

  return (
    <div className="wiring">
      <div className="row">
        <Select
          ref={picker}
          label="Add a device"
          prompt="Add a device…"
          options={types}
          onChange={(type) => openForm(type, null)}
        />
        <FileButton accept=".yaml,.yml,.json" onPick={openBoardFile}>
          <Icon name="open" /> Open board file
        </FileButton>
        <div className="joined">
          <button onClick={() => saveBoardFile('yaml')}>Save YAML</button>
          <button onClick={() => saveBoardFile('json')}>Save JSON</button>
        </div>
        <div className="joined">
          <StepButton name="Undo" edit={undoable?.text} onClick={actions.undo} />
          <StepButton name="Redo" edit={redoable} onClick={actions.redo} />
        </div>
      </div>
      {entry && !gone && (
        <DeviceForm key={form?.serial} entry={entry} device={edited} devices={devices} onClose={finish} />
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
            <button aria-label={`Edit ${id}`} onClick={() => openForm(type, id)}>
              Edit
            </button>
            <CloseButton
              label={`Remove ${id}`}
              onClick={() => {
                actions.removeDevice(id);
                finish(null);
              }}
            />
          </li>
        ))}
      </ul>
    </div>
  );
}
