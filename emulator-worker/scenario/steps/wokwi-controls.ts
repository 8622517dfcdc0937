// The controls of Wokwi's scenarios, in this board's terms.
import { BoardError } from '../../board';
import { quoted } from '../../board/errors';
import { DEVICE_TYPES, type DeviceTypeName, type Value } from '../../devices';
import { readNumber } from '../../formats/scenario/fields';
import { SUPPLY_VOLTS } from '../../kernel';

function positionVolts(text: string): number {
  const position = readNumber(text) ?? NaN;
  if (position >= 0 && position <= 1) return position * SUPPLY_VOLTS;
  throw new BoardError(`position must be a number from 0 to 1, not ${quoted(text)}.`);
}

/** Any other control or value comes back as it is. */
export function fromWokwi(
  type: DeviceTypeName,
  { control, value }: { control: string; value: string },
): { control: string; value: Value } {
  const name = control.trim().toLowerCase();
  if (type === 'slider' && name === 'position') return { control: 'volts', value: positionVolts(value) };
  if (type === 'mpu6050' && /^rotation[xyz]$/.test(name))
    return { control: `rotation-${name.at(-1)}`, value };
  const spec = Object.entries(DEVICE_TYPES[type].controls).find(([key]) => key.toLowerCase() === name)?.[1];
  return { control, value: spec?.kind === 'boolean' && /^[01]$/.test(value) ? value === '1' : value };
}
