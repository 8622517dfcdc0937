import type { Board } from '../../board';
import type { WatchedRange } from '../../cpu';
import type { Debugger } from '../../debug/debugger';
import type { Inspector } from '../../debug/inspect';
import { hex } from '../../kernel';
import type { PointSpec, PointView } from './protocol';

const MAX_POINTS = 200;
const NUMBER = /^(0x[\da-f]+|\d+)$/i;
/** These follow GPIOx_PDOR, and a write to one of them is a write to it. */
export const PORT_OUTPUT_WRITERS = ['PSOR', 'PCOR', 'PTOR'];

export interface Target {
  readonly board: Board;
  readonly debug: Debugger;
  readonly inspector: Inspector;
}

interface Resolved {
  title: string;
  addresses: number[];
  range: WatchedRange | null;
}

interface Point extends Resolved {
  readonly id: number;
  readonly spec: PointSpec;
  enabled: boolean;
  problem: string | null;
}

export function baseName(path: string): string {
  return path.slice(path.lastIndexOf('/') + 1);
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
  const isPortOutput = size === 4 && board.chip.fabric.bridge.locate(address)?.cell?.name === 'PDOR';
  return { address, length: isPortOutput ? size * (1 + PORT_OUTPUT_WRITERS.length) : Math.max(size, 1) };
}

/** Takes `file:line`, an address or a function's name. */
export function parseBreakpoint(text: string): PointSpec {
  const [, file, line] = /^(.+?)\s*:\s*(\d+)$/.exec(text) ?? [];
  if (file) return { kind: 'line', file, line: Number(line) };
  return NUMBER.test(text) ? { kind: 'address', address: Number(text) } : { kind: 'function', name: text };
}

function resolve(target: Target, spec: PointSpec): Resolved {
  const { board } = target;
  const info = board.debugInfo;
  switch (spec.kind) {
    case 'line': {
      const found = info.addressesOfLine(spec.file, spec.line);
      if (!found)
        throw new Error(`The firmware has no code from ${spec.file} at or after line ${spec.line}.`);
      return { title: `${baseName(found.file)}:${found.line}`, addresses: found.addresses, range: null };
    }
    case 'function': {
      const addresses = board.firmware.symbols
        .filter(({ kind }) => kind === 'function')
        .filter(({ name, address }) => name === spec.name || info.functionAt(address)?.name === spec.name)
        .map(({ address }) => info.afterPrologue(address));
      if (addresses.length === 0)
        throw new Error(`The firmware has no function named ${spec.name}. If it is inlined, use its line.`);
      return { title: spec.name, addresses: [...new Set(addresses)], range: null };
    }
    case 'address': {
      const address = spec.address - (spec.address % 2);
      if (address >= 2 ** 32) throw new Error('An address has at most 32 bits.');
      board.readMemory(address, 2);
      return { title: hex(address), addresses: [address], range: null };
    }
    case 'watch': {
      const range = { ...bytesOf(target, spec.expression, spec.frame), kind: spec.access };
      return { title: spec.expression, addresses: [], range };
    }
  }
}

/** Breakpoints and watchpoints as a person named them, so that they can be placed again in a rebuilt firmware. */
export class Points {
  private points: Point[] = [];
  private nextId = 1;

  constructor(
    private readonly target: Target,
    earlier?: Points,
  ) {
    for (const { spec, title, enabled } of earlier?.points ?? []) {
      const point = { id: this.nextId++, spec, enabled };
      try {
        this.points.push({ ...point, ...resolve(target, spec), problem: null });
      } catch (error) {
        this.points.push({ ...point, title, addresses: [], range: null, problem: (error as Error).message });
      }
    }
    this.apply();
  }

  /** One that is there already is switched on. */
  add(spec: PointSpec): void {
    const resolved = resolve(this.target, spec);
    const key = ({ title, addresses, range }: Resolved): string => JSON.stringify([title, addresses, range]);
    const same = this.points.find((point) => key(point) === key(resolved));
    if (same) return this.enable(same.id, true);
    if (this.points.length === MAX_POINTS) throw new Error(`At most ${MAX_POINTS} points can be set.`);
    this.points.push({ id: this.nextId++, spec, enabled: true, problem: null, ...resolved });
    this.apply();
  }

  enable(id: number, enabled: boolean): void {
    for (const point of this.points) if (point.id === id) point.enabled = enabled;
    this.apply();
  }

  remove(id: number): void {
    this.points = this.points.filter((point) => point.id !== id);
    this.apply();
  }

  titleOf({ address, length, kind }: WatchedRange): string {
    const matches = ({ range }: Point): boolean =>
      range?.address === address && range.length === length && range.kind === kind;
    return this.points.find(matches)?.title ?? hex(address);
  }

  list(): PointView[] {
    return this.points.map(({ id, spec, title, enabled, addresses, problem }) => {
      // Optimised code can have several lines at one address: a line's breakpoint is shown at its own.
      const own = spec.kind === 'line' && this.target.board.debugInfo.addressesOfLine(spec.file, spec.line);
      const places = addresses.map((address) => ({
        ...this.target.inspector.describe(address),
        ...(own && { file: own.file, line: own.line }),
        address,
      }));
      return { id, title, trigger: spec.kind === 'watch' ? spec.access : 'break', enabled, places, problem };
    });
  }

  private apply(): void {
    const enabled = this.points.filter((point) => point.enabled);
    this.target.debug.setPoints(
      enabled.flatMap(({ addresses }) => addresses),
      enabled.flatMap(({ range }) => range ?? []),
    );
  }
}
