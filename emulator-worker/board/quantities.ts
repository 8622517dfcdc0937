// Times, frequencies and pin values as people type them. Each reader gives undefined for other text.
import type { CrystalSetting } from '../chip/system';
import type { PinValue } from './attachments';

const QUANTITY = /^(\d+(?:\.\d*)?|\.\d+)(?:e([+-]?\d{1,2}))? *([a-zµμ]*)$/;

/** A decimal number and one of `units`, each given as a power of ten. Exact, then rounded to a whole number. */
function parseQuantity(text: string, units: Readonly<Record<string, number>>): bigint | undefined {
  const [, digits, exponent = '0', unit] = QUANTITY.exec(text.trim().toLowerCase()) ?? [];
  if (digits === undefined || !Object.hasOwn(units, unit)) return undefined;
  const [whole, fraction = ''] = digits.split('.');
  const power = units[unit] + Number(exponent) - fraction.length;
  const scale = 10n ** BigInt(Math.abs(power));
  const value = BigInt(whole + fraction);
  return power >= 0 ? value * scale : (value + scale / 2n) / scale;
}

const TIME_UNITS = { s: 12, ms: 9, us: 6, µs: 6, μs: 6, ns: 3 };

/** In picoseconds. */
export function readTime(text: string): bigint | undefined {
  return text === '0' ? 0n : parseQuantity(text, TIME_UNITS);
}

export function readHertz(text: string): number | undefined {
  const microhertz = parseQuantity(text, { '': 6, hz: 6, k: 9, khz: 9, m: 12, mhz: 12 });
  return microhertz === undefined ? undefined : Number(microhertz) / 1e6;
}

export function readCrystal(text: string): CrystalSetting | undefined {
  const word = text.trim().toLowerCase();
  if (word === 'auto' || word === 'none') return word === 'auto' ? word : null;
  const hertz = readHertz(text);
  return hertz && Math.round(hertz);
}

export function readBoolean(text: string): boolean | undefined {
  const [word, yes] = /^(?:(true|yes|on)|false|no|off)$/i.exec(text.trim()) ?? [];
  return word === undefined ? undefined : yes !== undefined;
}

export function readUart(text: string): number | undefined {
  const [, number] = /^(?:uart)?([0-5])$/i.exec(text.trim()) ?? [];
  return number === undefined ? undefined : Number(number);
}

export function readPinValue(text: string): PinValue | undefined {
  const word = text.trim().toLowerCase();
  if (word === 'z') return word;
  if (word === '0' || word === '1') return word === '1' ? 1 : 0;
  const nanovolts = parseQuantity(word, { v: 9, mv: 6 });
  return nanovolts === undefined ? undefined : { volts: Number(nanovolts) / 1e9 };
}
