import { BoardError } from '../../board';
import type { Board } from '../../board/board';
import type { RegisterMap } from '../../board/debug-views';
import { PC, SP } from '../../cpu/decode/instruction';
import { type DebugInfo, typeName, type Variable } from '../../firmware/dwarf';
import type { Standpoint } from '../standpoint';
import { type Edit, editOf, isEditable } from './assignment';
import { evaluate } from './expression';
import { formatValue } from './format';
import { list, type ListingLine } from './listing';
import { Names, quoteName, type Scope, variableValue } from './names';
import { Target } from './target';
import { type Activation, unwind } from './unwind';
import { elementOf, isScalar, memberOf, readScalar, throughReference, type Value } from './value';

export interface CodePlace {
  function: string | null;
  file: string | null;
  line: number | null;
}

export interface StackFrame extends CodePlace {
  /** The next instruction that it will run. In a caller, `line` is that of the call before it. */
  address: number;
  sp: number;
  /** SP as it was before the call: it stays the same while the function runs. */
  cfa: number | null;
  /** It is inlined into the next frame, and shares that one's registers. */
  inlined: boolean;
  /** The number of the exception that it runs in, or 0 in thread mode. */
  exception: number;
  /** An exception stopped it, and the frame before is the handler. */
  interrupted: boolean;
}

export interface InspectedValue {
  name: string;
  type: string;
  /** The value, or with `error`, a sentence on why there is none. */
  text: string;
  /** The same, with its integers in hexadecimal. */
  hexText: string;
  error: boolean;
  editable: boolean;
  /** Null if it is not in memory. */
  address: number | null;
  size: number;
  /** For `evaluate` and `children`, in the same frame. */
  expression: string;
  hasChildren: boolean;
  childCount: number;
}

interface Child {
  name: string;
  expression: string;
  value: () => Value;
}

const MAX_FRAMES = 200;
const MAX_VALUES = 1000;
/** What a member or an index can follow without brackets. */
const POSTFIX = /^(?:[\w$.[\]]|::|->|'[^']*')*$/;

function orError<T>(read: () => T, instead: (message: string) => T): T {
  try {
    return read();
  } catch (error) {
    if (error instanceof BoardError) return instead(error.message);
    throw error;
  }
}

/** Looks at a board in the terms of its source code. It changes nothing, and all that it gives is plain data. */
export class Inspector {
  private readonly target: Target;
  private readonly names: Names;

  constructor(
    board: Board,
    private readonly info: DebugInfo,
    private readonly standpoint: () => Standpoint | null = () => null,
  ) {
    this.target = new Target(board, info);
    this.names = new Names(this.target);
  }

  get registers(): RegisterMap {
    return this.target.registers();
  }

  /** In inlined code, the function is the one that the line belongs to. */
  describe(address: number, standpoint: Standpoint | null = null): CodePlace {
    return this.placesAt(address, standpoint)[0].place;
  }

  placeOf(address: number, standpoint: Standpoint | null = null): CodePlace & { address: number } {
    return { ...this.describe(address, standpoint), address };
  }

  /** The functions on the stack, the running one first. */
  activations(): Activation[] {
    return [...new Set([...this.frames()].map(({ scope }) => scope.activation))];
  }

  /** The running function first. Other methods take an index into this. */
  callStack(limit = MAX_FRAMES): StackFrame[] {
    const frames: StackFrame[] = [];
    for (const { frame } of this.frames()) if (frames.push(frame) >= limit) break;
    return frames;
  }

  locals(frameIndex = 0): InspectedValue[] {
    const scope = this.scope(frameIndex);
    if (!scope) return [];
    return this.names.locals(scope).map((local) => this.inspectVariable(local, quoteName(local.name), scope));
  }

  /** Those with `filter` in their names, in any letter case, in the order of their names. */
  globals(filter = '', limit = MAX_VALUES): InspectedValue[] {
    const [{ scope }] = this.frames();
    const byName = this.names.globals();
    const hidden = new Set(this.names.locals(scope).map(({ name }) => name));
    return [...byName.keys()]
      .filter((name) => name.toLowerCase().includes(filter.trim().toLowerCase()))
      .sort()
      .flatMap((name) => byName.get(name) ?? [])
      .slice(0, Math.min(limit, MAX_VALUES))
      .map((global) => {
        const shadowed = hidden.has(global.expression) && global.unit !== null;
        return this.inspectVariable(
          global,
          shadowed ? `'${global.unit}'::${global.expression}` : global.expression,
          scope,
        );
      });
  }

  /** Takes C without assignments and calls, and also `$r0`, `PORTC_PCR5.MUX`, `function::name` and `'file.c'::name`. */
  evaluate(expression: string, frameIndex = 0): InspectedValue {
    const value = (): Value => this.valueOf(expression, frameIndex);
    return this.inspect({ name: expression, expression, value }, this.scope(frameIndex));
  }

  /** What to write so that the expression gets the value that `text` stands for. It throws why that cannot be. */
  editOf(expression: string, frameIndex: number, text: string): Edit {
    const value = throughReference(this.target, this.valueOf(expression, frameIndex));
    if (!isEditable(value, this.scope(frameIndex)?.live ?? false))
      throw new BoardError(`${expression} has no place of its own here to write to.`);
    return editOf(this.target, value, text, (given) => this.valueOf(given, frameIndex));
  }

  /** Members, elements, fields, or what a pointer points to. */
  children(expression: string, frameIndex = 0, from = 0, count = 100): InspectedValue[] {
    const read = (): InspectedValue[] => {
      const { length, at } = this.childrenOf(this.valueOf(expression, frameIndex), expression);
      const [first, scope] = [Math.max(0, Math.trunc(from)), this.scope(frameIndex)];
      return Array.from({ length: Math.min(length - first, count, MAX_VALUES) }, (_, index) =>
        this.inspect(at(first + index), scope),
      );
    };
    return orError(read, () => []);
  }

  /** `count` lines, starting `before` lines ahead of the address. */
  disassemble(address: number, count: number, before = 0): ListingLine[] {
    return list(this.target, address, count, before);
  }

  /** One for each inlined call, innermost first, and one for the function. A standpoint leaves out those not entered yet. */
  private placesAt(address: number, standpoint: Standpoint | null): { place: CodePlace; level: number }[] {
    const described = this.info.functionAt(address);
    const symbol = this.target.symbolAt(address);
    const calls = described?.inlined ?? [];
    const outermost = described?.name ?? (symbol?.kind === 'function' ? symbol.name : null);
    const first = standpoint ? Math.max(calls.length - standpoint.depth, 0) : 0;
    const places = [...calls.map(({ name }) => name), outermost].map((name, level) => {
      const source = level === first ? (standpoint ?? this.info.lineAt(address)) : calls[level - 1]?.callSite;
      return { place: { function: name, file: source?.file ?? null, line: source?.line ?? null }, level };
    });
    return places.slice(first);
  }

  private *frames(): Generator<{ frame: StackFrame; scope: Scope }> {
    const standpoint = this.standpoint();
    let count = 0;
    for (const found of unwind(this.target, standpoint?.callers)) {
      const live = count === 0;
      const activation = live && standpoint ? { ...found, pc: standpoint.address } : found;
      const { registers, cfa, exception, interrupted } = activation;
      const places = this.placesAt(activation.pc, live ? standpoint : null);
      const common = { address: Number(registers[PC]), sp: Number(registers[SP]), cfa, exception };
      for (const [index, { place, level }] of places.entries()) {
        if (count++ === MAX_FRAMES) return;
        const frame = {
          ...place,
          ...common,
          inlined: index < places.length - 1,
          interrupted: interrupted && index === 0,
        };
        yield { frame, scope: { activation, level, live } };
      }
    }
  }

  private scope(frameIndex: number): Scope | null {
    let index = 0;
    for (const { scope } of this.frames()) if (index++ === frameIndex) return scope;
    return null;
  }

  private valueOf(expression: string, frameIndex: number): Value {
    const scope = this.scope(frameIndex);
    if (!scope) throw new BoardError(`The call stack has no frame ${frameIndex}.`);
    return evaluate(expression, this.target, this.names, scope);
  }

  private childrenOf(value: Value, expression: string): { length: number; at: (index: number) => Child } {
    const { target } = this;
    const { type, place } = value;
    const base = POSTFIX.test(expression) ? expression : `(${expression})`;
    const pointee = type.kind === 'pointer' ? type.target?.() : undefined;
    const absent = place.kind === 'bits' && place.known === 0n;
    const empty = absent || (pointee && !readScalar(target, value));
    const members = (pointee ?? type).members?.();
    if (members) {
      const at = (index: number): Child => ({
        name: members[index].name,
        expression: `${base}${pointee ? '->' : '.'}${quoteName(members[index].name)}`,
        value: () => memberOf(pointee ? elementOf(target, value, 0) : value, members[index]),
      });
      return { length: empty ? 0 : members.length, at };
    }
    const length = pointee ? Number(isScalar(pointee) || pointee.kind === 'array') : (type.count ?? 0);
    const at = (index: number): Child => ({
      name: pointee ? '*' : `[${index}]`,
      expression: pointee ? `*${base}` : `${base}[${index}]`,
      value: () => elementOf(target, value, index),
    });
    return { length: empty ? 0 : length, at };
  }

  private inspectVariable(variable: Variable, expression: string, scope: Scope): InspectedValue {
    return this.inspect(
      { name: variable.name, expression, value: () => variableValue(variable, scope) },
      scope,
    );
  }

  private inspect({ name, expression, value: find }: Child, scope: Scope | null): InspectedValue {
    const result: InspectedValue = {
      name,
      type: '',
      text: '',
      hexText: '',
      error: false,
      editable: false,
      address: null,
      size: 0,
      expression,
      hasChildren: false,
      childCount: 0,
    };
    const read = (): InspectedValue => {
      const declared = find();
      result.type = typeName(declared.type) + (declared.field ? ` : ${declared.field.size}` : '');
      const value = throughReference(this.target, declared);
      const { type, place, field } = value;
      result.address = place.kind === 'memory' ? place.address : null;
      result.size = field ? Math.ceil((field.shift + field.size) / 8) : type.size;
      const childCount = this.childrenOf(value, expression).length;
      const [text, hexText] = [formatValue(this.target, value), formatValue(this.target, value, 16)];
      const editable = isEditable(value, scope?.live ?? false);
      return { ...result, text, hexText, editable, hasChildren: childCount > 0, childCount };
    };
    return orError(read, (text) => ({ ...result, text, hexText: text, error: true }));
  }
}
