// No output may land on an input.
import { closeSync, openSync, readSync } from 'node:fs';
import { BoardError } from '../board';
import { identity } from './files';

/** Paths by what they are for, such as `the report`. A number is a file descriptor. */
export type Roles = readonly (readonly [role: string, path: string | number | undefined])[];

const SNIFFED_BYTES = 64 * 1024;
const FIRMWARE_START = /^(\x7fELF|:[\dA-F]{10,}[\r\n]|S[0-3][\dA-F]{8,}[\r\n])/i;

/** Empty for a device or a pipe, which reading would change. */
export function headOf(path: string): string {
  if (identity(path) === null) return '';
  try {
    const [file, head] = [openSync(path, 'r'), Buffer.alloc(SNIFFED_BYTES)];
    const length = readSync(file, head);
    closeSync(file);
    return head.toString('latin1', 0, length);
  } catch {
    return '';
  }
}

/** What a file holds, if that is something that the command only ever reads. */
function kindOfInput(path: string): string | null {
  const head = headOf(path);
  if (FIRMWARE_START.test(head)) return 'firmware';
  const text = head.replaceAll('\0', '').replace(/^[\x80-\xff]+/, '');
  const has = (key: string): boolean => new RegExp(`(^|")${key}"? *:`, 'im').test(text);
  if (has('firmware') && has('steps')) return 'a scenario';
  if (has('version') && has('devices')) return 'a board file';
  return /\.ya?ml$/i.test(path) && /^\s*[^\s{<]/.test(text) ? 'YAML' : null;
}

/** For a path that the call does not name as an input, as when `--junit *.yaml` takes the first scenario. */
export function refuseLikelyInput(role: string, path: string): void {
  const kind = kindOfInput(path);
  if (kind)
    throw new BoardError(`${path} holds ${kind}, which ${role} would replace. Give that another name.`);
}

/** Refuses an output that is also an input, or another output. */
export function refuseSharedFiles(outputs: Roles, inputs: Roles): void {
  const written = new Map<string, { role: string; path: string | number }>();
  for (const [index, [role, path]] of [...outputs, ...inputs].entries()) {
    const file = path === undefined ? null : identity(path);
    if (path === undefined || file === null) continue;
    const first = written.get(file);
    if (first) throw new BoardError(`${first.path} is both ${first.role} and ${role}.`);
    if (index < outputs.length) written.set(file, { role, path });
  }
}

export function refuseOverwriting(outputs: Roles, inputs: Roles): void {
  refuseSharedFiles(outputs, inputs);
  for (const [role, path] of outputs) if (typeof path === 'string') refuseLikelyInput(role, path);
}
