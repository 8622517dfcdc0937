// Where in the firmware a breakpoint or a watchpoint lies.
import type { Board } from '../../board';
import type { WatchedRange } from '../../cpu';
import type { Debugger } from '../../debug/debugger';
import type { Inspector } from '../../debug/inspect';
import { shownStatements, type Standpoint, standpointAt } from '../../debug/standpoint';
import { baseName } from '../../firmware/format';
import { hex } from '../../kernel';
import type { PointSpec } from './protocol';

export const NUMBER = /^(0x[\da-f]+|\d+)$/i;
/** These follow GPIOx_PDOR, and a write to one of them is a write to it. */
export const PORT_OUTPUT_WRITERS = ['PSOR', 'PCOR', 'PTOR'];

export interface Target {
  readonly board: Board;
  readonly debug: Debugger;
  readonly inspector: Inspector;
}

export interface Placed {
  /** For a line, the one with code that stands for it, under its whole path. */
  spec: PointSpec;
  title: string;
  /** By address: how a stop there is shown. */
  stops: Map<number, Standpoint | null>;
  range: WatchedRange | null;
}

/** Such as `PDOR`. Empty where there is no register of a GPIO port. */
export function portRegisterAt({ registers }: Inspector, address: number): string {
  return /^GPIO._(.*)/.exec(registers.at(address)?.name ?? '')?.[1] ?? '';
}

/** The bytes of a variable or register. A bare number stands for the word at that address. */
export function bytesOf(
  { board, inspector }: Target,
  expression: string,
  frame: number,
): { address: number; length: number } {
  const { address, size, error, text } = NUMBER.test(expression)
    ? { address: Number(expression), size: 4, error: false, text: '' }
    : inspector.evaluate(expression, frame);
  if (error) throw new Error(text);
  if (address === null) throw new Error(`${expression} is not in memory here.`);
  if (address >= 2 ** 32) throw new Error(`${expression} is not a 32-bit address.`);
  board.readMemory(address, 1);
  const isPortOutput = size === 4 && portRegisterAt(inspector, address) === 'PDOR';
  return { address, length: isPortOutput ? size * (1 + PORT_OUTPUT_WRITERS.length) : Math.max(size, 1) };
}

/** Takes `file:line`, a line of the file that is shown, an address or a function's name. */
export function parseBreakpoint(text: string, shownFile: string | null): PointSpec {
  const [, file = shownFile, line] = /^(?:(.+?)\s*:\s*)?(\d+)$/.exec(text) ?? [];
  if (line && file === null)
    throw new Error(`No source file is shown that ${line} could be a line of. An address begins with 0x.`);
  if (line && file !== null) return { kind: 'line', file, line: Number(line) };
  return NUMBER.test(text) ? { kind: 'address', address: Number(text) } : { kind: 'function', name: text };
}

function functionStops({ debugInfo: info, firmware }: Board, wanted: string): Placed['stops'] {
  const bodies = firmware.symbols
    .filter(({ kind }) => kind === 'function')
    .filter(({ name, address }) => name === wanted || info.functionAt(address)?.name === wanted)
    .map(({ address }) => ({ address: info.afterPrologue(address), depth: 0 }));
  return new Map(
    [...info.inlinedCallsOf(wanted), ...bodies].map(({ address, depth }) => [
      address,
      shownStatements(info, address).find((each) => each.depth === depth) ??
        standpointAt(info, address, depth),
    ]),
  );
}

/** Throws the reason why it has no place. */
export function place(target: Target, spec: PointSpec): Placed {
  const { board } = target;
  const info = board.debugInfo;
  switch (spec.kind) {
    case 'line': {
      const found = info.addressesOfLine(spec.file, spec.line);
      if (!found)
        throw new Error(`The firmware has no code from ${spec.file} at or after line ${spec.line}.`);
      const { file, line, addresses } = found;
      const stopAt = (address: number): Standpoint | null =>
        info.statementsAt(address).findLast((each) => each.line === line && each.file === file) ?? null;
      const stops = new Map(addresses.map((address) => [address, stopAt(address)]));
      return { spec: { kind: 'line', file, line }, title: `${baseName(file)}:${line}`, stops, range: null };
    }
    case 'function': {
      const stops = functionStops(board, spec.name);
      if (stops.size === 0) throw new Error(`The firmware has no function named ${spec.name}.`);
      return { spec, title: spec.name, stops, range: null };
    }
    case 'address': {
      const address = spec.address - (spec.address % 2);
      if (address >= 2 ** 32) throw new Error('An address has at most 32 bits.');
      board.readMemory(address, 2);
      return {
        spec: { kind: 'address', address },
        title: hex(address),
        stops: new Map([[address, null]]),
        range: null,
      };
    }
    case 'watch': {
      const range = { ...bytesOf(target, spec.expression, spec.frame), kind: spec.access };
      return { spec, title: spec.expression, stops: new Map(), range };
    }
  }
}
