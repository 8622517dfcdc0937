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

export function formatVolts(volts: number): string {
  return `${volts.toFixed(2)} V`;
}

export function formatSeconds(seconds: number): string {
  return `${seconds.toFixed(3)} s`;
}

export function hexDigits(value: number, digits: number): string {
  return value.toString(16).toUpperCase().padStart(digits, '0');
}
