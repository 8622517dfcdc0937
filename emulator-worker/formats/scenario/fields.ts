// The kinds of value in a scenario, each with its reader and its writer.
import type { CrystalSetting, PinValue } from '../../board';
import { BoardError, quoted } from '../../board/errors';
import { type CodeOrAny, matchCodes } from '../../board/fail-on';
import type { Field } from '../../board/mapping';
import { findPart, matchName } from '../../board/names';
import {
  readBoolean,
  readCrystal,
  readHertz,
  readPinValue,
  readTime,
  readUart,
} from '../../board/quantities';
import { DIAGNOSTIC_CODES, type DiagnosticCode } from '../../kernel';
import { formatCanFrame, parseCanFrame } from '../../protocols/can';

/** Scalars come as the text that was typed. */
export interface ScenarioField<Value> extends Field<Value> {
  write(value: Value): unknown;
}

export type ScenarioFields = Readonly<Record<string, ScenarioField<unknown>>>;

function scalar<Value>(
  wanted: string,
  read: (text: string) => Value | undefined,
  write: (value: Value) => unknown = (value) => value,
): ScenarioField<Value> {
  return {
    write,
    read(data, name, path) {
      if (typeof data === 'string' && data.includes('\ufffd'))
        throw new BoardError(`${name} has a character that is not UTF-8. Save the file as UTF-8.`, path);
      const value = typeof data === 'string' ? read(data) : undefined;
      if (value === undefined) throw new BoardError(`${name} takes ${wanted}, not ${quoted(data)}.`, path);
      return value;
    },
  };
}

/** A decimal, or a whole number in hex or binary. */
export function readNumber(text: string): number | undefined {
  const [, sign, digits] =
    /^([+-]?)(0x[\da-f]+|0b[01]+|(?:\d+(?:\.\d*)?|\.\d+)(?:e[+-]?\d+)?)$/i.exec(text.trim()) ?? [];
  const number = Number(digits);
  return Number.isFinite(number) ? (sign === '-' ? -number : number) : undefined;
}

/** `0.4` or `40%`. */
function readShare(text: string): number | undefined {
  const percent = text.trim().endsWith('%');
  const number = readNumber(percent ? text.trim().slice(0, -1) : text) ?? NaN;
  const share = percent ? number / 100 : number;
  return share >= 0 && share <= 1 ? share : undefined;
}

const TIME_UNITS = [
  ['s', 10n ** 12n],
  ['ms', 10n ** 9n],
  ['us', 10n ** 6n],
] as const;

export function timeText(picoseconds: bigint): string {
  const [unit, size] = TIME_UNITS.find(([, each]) => picoseconds >= each) ?? ['ns', 1000n];
  const fraction = String(size + (picoseconds % size))
    .slice(1)
    .replace(/0+$/, '');
  return `${picoseconds / size}${fraction && `.${fraction}`}${unit}`;
}

export function pinValueText(value: PinValue): string | number {
  return typeof value === 'object' ? `${value.volts}V` : value;
}

export const TEXT = scalar('some text', (text) => text || undefined);
/** What it means depends on the board or the firmware. */
export const VALUE = scalar(
  'a value',
  (text) => text,
  (text) =>
    String(readNumber(text)) === text
      ? Number(text)
      : text === 'true' || text === 'false'
        ? text === 'true'
        : text,
);
export const NUMBER = scalar('a number', readNumber);
export const TIME = scalar('a time with its unit, such as 2s, 150ms or 20us', readTime, timeText);
export const HERTZ = scalar('a frequency such as 1000 or 20kHz', readHertz);
export const SHARE = scalar('a share such as 0.4 or 40%', readShare);
export const TOLERANCE = scalar('a share such as 0.05 or 5%', (text) =>
  // A bare 1 is more likely meant as 1 % than as 100 %.
  readNumber(text) === 1 ? undefined : readShare(text),
);
export const BOOLEAN = scalar('true or false', readBoolean);
export const COUNT = scalar('a whole number from 1', (text) => {
  const number = readNumber(text) ?? 0;
  return Number.isInteger(number) && number >= 1 ? number : undefined;
});
export const UART = scalar('a number from 0 to 5', readUart);
export const PIN_VALUE = scalar('0, 1, z or a voltage such as 1.65V', readPinValue, pinValueText);
export const PNG_PATH = scalar('a file name that ends in .png', (text) =>
  /\.png$/i.test(text) ? text : undefined,
);
export const CRYSTAL = scalar<CrystalSetting>(
  'a frequency such as 8MHz, none or auto',
  readCrystal,
  (value) => value ?? 'none',
);

const BYTE = scalar('bytes from 0 to 255', (text) => {
  const number = readNumber(text) ?? -1;
  return number === (number & 0xff) ? number : undefined;
});

/** Text, which is sent as UTF-8, or a list of bytes. */
export const SERIAL_DATA: ScenarioField<string | readonly number[]> = {
  read: (data, name, path) =>
    Array.isArray(data)
      ? data.map((byte, index) => BYTE.read(byte, name, [...path, index]))
      : TEXT.read(data, name, path),
  write: (value) => value,
};

function canFrame(wildcard: boolean): ScenarioField<string> {
  return {
    read(data, name, path) {
      const text = TEXT.read(data, name, path).trim();
      const anyData = wildcard && text.endsWith('#*');
      const frame = parseCanFrame(anyData ? text.slice(0, -1) : text);
      if (typeof frame === 'string')
        throw new BoardError(`${name} cannot be ${quoted(text)}: ${frame}.`, path);
      return formatCanFrame(frame) + (anyData ? '*' : '');
    },
    write: (value) => value,
  };
}

export const CAN_FRAME = canFrame(false);
/** `123#*` stands for any frame with that identifier. */
export const CAN_PATTERN = canFrame(true);

export const CODE: ScenarioField<DiagnosticCode> = {
  read: (data, _, path) => matchName(data, DIAGNOSTIC_CODES, 'diagnostic', path),
  write: (code) => code,
};
/** One code or `any`, or a list of them. */
export const CODES: ScenarioField<readonly CodeOrAny[]> = {
  read(data, name, path) {
    const codes = matchCodes([data].flat(), path);
    if (codes.length === 0) throw new BoardError(`${name} needs a code.`, path);
    return codes;
  },
  write: (codes) => (codes.length === 1 ? codes[0] : codes),
};

/** It stays as it was typed. */
export const PART: ScenarioField<string> = {
  read(data, name, path) {
    const text = TEXT.read(data, name, path);
    findPart(text, path);
    return text;
  },
  write: (text) => text,
};
