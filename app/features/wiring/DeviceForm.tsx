import { type ReactElement, useState } from 'react';
import { type DeviceSpec, emulator, useStatus, type Value } from '../../emulator';
import { type CatalogueEntry, deviceEditor } from '../../emulator/device-editor';
import { actions, changeBoard } from '../../project';
import { rateAfterReshaping } from '../../project/generator-rates';
import { Checkbox, Field, Refusal } from '../../ui';
import { defaultPins } from './default-pins';
import { defaultSettings } from './default-settings';
import { PinPicker } from './PinPicker';
import { SettingField } from './SettingField';

interface Props {
  entry: CatalogueEntry;
  /** Null for a new one. */
  device: DeviceSpec | null;
  /** All that are wired, with all their pins. */
  devices: DeviceSpec[];
  /** With the device's name, unless the form was cancelled. */
  onClose(id: string | null): void;
}

function unusedName(stem: string, devices: DeviceSpec[]): string {
  const nameOf = (number: number): string => (number === 1 ? stem : `${stem}-${number}`);
  let number = 1;
  while (devices.some(({ id }) => id.toLowerCase() === nameOf(number).toLowerCase())) number++;
  return nameOf(number);
}

/** Throws, so that the form can show the cause beside its fields. */
async function putDevice(device: object, replaced: string | null, thenReset: boolean): Promise<void> {
  const done = await changeBoard(async () => {
    await deviceEditor.putDevice(device, replaced);
    if (thenReset) await emulator.controls.reset();
    return true;
  });
  if (!done) throw new Error('The board is still in its past, and nothing is changed.');
}

export function DeviceForm({ entry, device, devices, onClose }: Props): ReactElement {
  const [chipPins, scopes] = [useStatus('pins'), useStatus('scopes')];
  const [typedId, setId] = useState<string | null>(null);
  const [pins, setPins] = useState(() => device?.pins ?? defaultPins(entry, chipPins, devices));
  const [changed, setChanged] = useState<Record<string, Value>>({});
  const [thenReset, setThenReset] = useState(entry.pins.length > 1);
  const [refusal, setRefusal] = useState('');
  const settings = Object.entries(entry.settings).filter(([, { kind }]) => kind !== 'bytes');
  const given = { ...(device ? {} : defaultSettings(entry, pins, devices)), ...changed };
  const values = { ...device, ...given };
  const moved = device !== null && device.pins.pin !== pins.pin;
  const id = typedId ?? proposedId();

  /** A name that tells of a pin does not move to another. A generator's follows it. */
  function proposedId(): string {
    const { type } = entry;
    if (!device) return unusedName(type, devices);
    if (!moved || device.id !== `${type}-${device.pins.pin}`) return device.id;
    return unusedName(type === 'generator' ? `${type}-${pins.pin}` : type, devices);
  }

  function change(name: string, value: Value): void {
    const reshaped = device?.type === 'generator' && name === 'shape';
    const hz = reshaped ? { hz: rateAfterReshaping({ ...device, ...changed }, String(value)) } : {};
    setChanged({ ...changed, ...hz, [name]: value } as typeof changed);
  }

  function usersBeside(role: string): Map<string, string[]> {
    const uses = [
      ...devices.flatMap((other) =>
        other.id === device?.id ? [] : Object.values(other.pins).map((pin) => [pin, other.id]),
      ),
      ...Object.entries(pins).flatMap(([other, pin]) => (other === role ? [] : [[pin, other.toUpperCase()]])),
    ];
    const users = new Map<string, string[]>();
    for (const [pin, user] of uses) users.set(pin, [...(users.get(pin) ?? []), user]);
    return users;
  }

  function submit(): void {
    const wired = Object.fromEntries(Object.entries(pins).filter(([, pin]) => pin !== ''));
    putDevice({ ...given, id: id.trim(), type: entry.type, pins: wired }, device?.id ?? null, thenReset).then(
      () => {
        if (moved && device.type === 'generator' && scopes.includes(device.pins.pin)) {
          actions.setScope(device.pins.pin, false);
          actions.setScope(pins.pin, true);
        }
        onClose(id.trim());
      },
      (error: Error) => setRefusal(error.message),
    );
  }

  return (
    <form
      className="device-form"
      aria-label={device ? `Edit ${device.id}` : `New ${entry.title}`}
      onSubmit={(event) => {
        event.preventDefault();
        submit();
      }}
      onKeyDown={({ key }) => key === 'Escape' && onClose(null)}
    >
      <strong>{entry.title}</strong>
      <div className="fields">
        <Field label="Name">
          {(field) => (
            <input
              id={field}
              autoFocus
              spellCheck={false}
              value={id}
              onChange={({ target }) => setId(target.value)}
            />
          )}
        </Field>
        {entry.pins.map((pin) => (
          <PinPicker
            key={pin.role}
            pin={pin}
            value={pins[pin.role] ?? ''}
            users={usersBeside(pin.role)}
            onPick={(name) => setPins({ ...pins, [pin.role]: name })}
          />
        ))}
        {settings.map(([name, spec]) => (
          <SettingField
            key={name}
            name={name}
            spec={spec}
            value={name in values ? (values[name] as Value) : spec.initial}
            onChange={(value) => change(name, value)}
          />
        ))}
      </div>
      <Refusal>{refusal}</Refusal>
      <div className="row">
        <button className="primary">{device ? 'Apply' : 'Add'}</button>
        <button type="button" onClick={() => onClose(null)}>
          Cancel
        </button>
        <Checkbox checked={thenReset} onChange={setThenReset}>
          Reset the chip, so that the firmware sets it up
        </Checkbox>
      </div>
    </form>
  );
}
