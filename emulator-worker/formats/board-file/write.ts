import { Document, isMap, isScalar, visit } from 'yaml';
import type { DeviceSpec, Wiring } from '../../board';
import { DEVICE_TYPES } from '../../devices';

export type BoardFileFormat = 'yaml' | 'json';

function withoutDefaults(spec: DeviceSpec): object {
  const { settings } = DEVICE_TYPES[spec.type];
  return Object.fromEntries(Object.entries(spec).filter(([key, value]) => settings[key]?.initial !== value));
}

/** A board file as a person would write it. */
export function boardText({ version, devices }: Wiring, format: BoardFileFormat): string {
  const content = { version, devices: devices.map(withoutDefaults) };
  if (format === 'json') return `${JSON.stringify(content, null, 2)}\n`;
  const document = new Document(content, { aliasDuplicateObjects: false });
  visit(document, {
    Pair(_index, { key, value }) {
      if (!isScalar(key)) return;
      if (key.value === 'pins' && isMap(value)) value.flow = true;
      if (key.value === 'address' && isScalar(value)) value.format = 'HEX';
    },
  });
  return document.toString({ lineWidth: 110 });
}
