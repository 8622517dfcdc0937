const PREFIXES: [number, string][] = [
  [1e6, 'M'],
  [1e3, 'k'],
  [1, ''],
  [1e-3, 'm'],
  [1e-6, 'µ'],
  [1e-9, 'n'],
];

/** With an SI prefix, to at most `digits` significant figures. */
export function withUnit(value: number, unit: string, digits = 4): string {
  const rounded = Number(value.toPrecision(digits));
  const [scale, prefix] = PREFIXES.find(([least]) => rounded >= least) ?? [1, ''];
  return `${Number((rounded / scale).toPrecision(digits))} ${prefix}${unit}`;
}

export function formatVolts(volts: number, decimals = 2): string {
  return `${volts.toFixed(decimals)} V`;
}

export function formatSeconds(seconds: number, decimals = 3): string {
  return `${seconds.toFixed(decimals)} s`;
}

export function formatDuration(picoseconds: number, digits = 4): string {
  return picoseconds < 1000
    ? `${Math.round(picoseconds) / 1000} ns`
    : withUnit(picoseconds / 1e12, 's', digits);
}

/** Seconds in groups of three digits, down to the place of `resolution`. */
export function formatMoment(picoseconds: number, resolution = 1000): string {
  const places = Math.min(Math.max(Math.ceil((12 - Math.log10(resolution)) / 3), 1), 3) * 3;
  return `${(picoseconds / 1e12).toFixed(places).replace(/(?<=\.(\d{3})+)(?=\d)/g, ' ')} s`;
}

export function formatFrequency(periodInPicoseconds: number): string {
  return withUnit(1e12 / periodInPicoseconds, 'Hz');
}

export function formatPercent(share: number): string {
  return `${(100 * share).toFixed(1)} %`;
}

export function formatCount(count: number): string {
  return count.toLocaleString('en', { maximumFractionDigits: 1 });
}

export function formatBytes(count: number): string {
  if (count < 1024) return `${count} B`;
  const [scale, unit] = count < 2 ** 20 ? [1024, 'KiB'] : [2 ** 20, 'MiB'];
  return `${Number((count / scale).toFixed(1))} ${unit}`;
}

export function hexDigits(value: number, digits = 1): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}

export function formatAddress(address: number): string {
  return `0x${hexDigits(address, 8)}`;
}

export function hexBytes(bytes: number[]): string {
  return bytes.map((byte) => hexDigits(byte, 2)).join(' ');
}

/** The text column of a hex dump. */
export function printable(bytes: number[], other = '·'): string {
  return bytes.map((byte) => (byte >= 0x20 && byte < 0x7f ? String.fromCharCode(byte) : other)).join('');
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

/** `Min pulse` for `minPulse`, and `Rotation x` for `rotation-x`. */
export function labelOf(name: string): string {
  const words = name.replace(/[A-Z]/g, ' $&').replaceAll('-', ' ').toLowerCase();
  return words[0].toUpperCase() + words.slice(1);
}
