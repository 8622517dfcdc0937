import { withUnit } from '../../ui/format';

export function durationText(picoseconds: number, digits = 4): string {
  return picoseconds < 1000
    ? `${Math.round(picoseconds) / 1000} ns`
    : withUnit(picoseconds / 1e12, 's', digits);
}

/** Seconds in groups of three digits, down to the place of `resolution`. */
export function momentText(picoseconds: number, resolution = 1000): string {
  const places = Math.min(Math.max(Math.ceil((12 - Math.log10(resolution)) / 3), 1), 3) * 3;
  return `${(picoseconds / 1e12).toFixed(places).replace(/(?<=\.(\d{3})+)(?=\d)/g, ' ')} s`;
}
