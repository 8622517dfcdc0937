import type { Place } from '../../emulator/debug-session';
import { hexDigits } from '../../ui/format';

export function digits(value: number, bytes = 4): string {
  return hexDigits(value, 2 * bytes);
}

export function hex(value: number): string {
  return `0x${digits(value)}`;
}

export function count(value: number): string {
  return value.toLocaleString('en', { maximumFractionDigits: 1 });
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
}

export function lineText({ file, line, address }: Place): string {
  return file === null ? hex(address) : `${baseName(file)}:${line}`;
}
