// The JSON Schema of board files, from the device registry.
import { PIN_ALIASES } from '../emulator-worker/board/names';
import { MAX_DEVICES, WIRING_VERSION } from '../emulator-worker/board/wiring';
import { DEVICE_TYPES, type DeviceType, type ValueSpec } from '../emulator-worker/devices';

type Schema = Record<string, unknown>;

export const SCHEMA_FILE = new URL('../public/board.schema.json', import.meta.url);

/** Not every validator knows Unicode's classes, so this lets all that is past ASCII through. */
const DEVICE_ID_PATTERN = '^[\\w.\\u0080-\\uffff-]{1,40}$';
const PIN = { $ref: '#/definitions/pin' };

function mapValues<Value>(record: Readonly<Record<string, Value>>, map: (value: Value) => Schema): Schema {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, map(value)]));
}

function valueSchema(spec: ValueSpec): Schema {
  switch (spec.kind) {
    case 'boolean':
      return { type: 'boolean' };
    case 'choice':
      return { enum: spec.choices };
    case 'text':
      return { type: 'string', maxLength: spec.maxLength };
    case 'bytes':
      return { type: 'string', contentEncoding: 'base64', description: `Up to ${spec.maxBytes} bytes` };
    case 'number': {
      const type = spec.whole ? 'integer' : 'number';
      return {
        type: spec.initial === null ? [type, 'null'] : type,
        minimum: spec.min,
        maximum: spec.max,
        description: spec.unit,
      };
    }
  }
}

function deviceSchema({ title, pins, optionalPins = [], settings }: DeviceType): Schema {
  return {
    title,
    properties: {
      id: true,
      type: true,
      pins: {
        type: 'object',
        properties: Object.fromEntries(pins.map((pin) => [pin, PIN])),
        required: pins.filter((pin) => !optionalPins.includes(pin)),
        additionalProperties: false,
      },
      ...mapValues(settings, (spec) => ({ ...valueSchema(spec), default: spec.initial })),
    },
    additionalProperties: false,
  };
}

export function boardSchema(): Schema {
  const types = Object.keys(DEVICE_TYPES);
  const device = {
    type: 'object',
    required: ['id', 'type', 'pins'],
    properties: {
      id: { type: ['string', 'number'], pattern: DEVICE_ID_PATTERN },
      type: { enum: types },
    },
    allOf: types.map((type) => ({
      if: { required: ['type'], properties: { type: { const: type } } },
      then: { $ref: `#/definitions/types/${type}` },
    })),
  };
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'K10 Board: a board file',
    type: 'object',
    required: ['version'],
    properties: {
      $schema: { type: 'string' },
      version: { const: WIRING_VERSION },
      devices: { type: 'array', maxItems: MAX_DEVICES, items: device },
    },
    additionalProperties: false,
    definitions: {
      pin: { enum: PIN_ALIASES },
      types: mapValues<DeviceType>(DEVICE_TYPES, deviceSchema),
    },
  };
}
