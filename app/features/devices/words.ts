/** `Min pulse` for `minPulse`, and `Rotation x` for `rotation-x`. */
export function labelOf(name: string): string {
  const words = name.replace(/[A-Z]/g, ' $&').replaceAll('-', ' ').toLowerCase();
  return words[0].toUpperCase() + words.slice(1);
}

export function formatBytes(count: number): string {
  if (count < 1024) return `${count} B`;
  const [scale, unit] = count < 2 ** 20 ? [1024, 'KiB'] : [2 ** 20, 'MiB'];
  return `${Number((count / scale).toFixed(1))} ${unit}`;
}

const MAX_LISTED_PINS = 6;

export function pinsText(pins: Readonly<Record<string, string>>): string {
  const listed = Object.entries(pins).map(([role, pin]) =>
    role === 'pin' ? pin : `${role.toUpperCase()}\u00a0${pin}`,
  );
  if (listed.length <= MAX_LISTED_PINS) return listed.join(' · ');
  return `${listed.slice(0, 3).join(' · ')} and\u00a0${listed.length - 3}\u00a0more`;
}
