// What the names in an expression stand for.
import { CORE_REGISTER_NAMES } from '../../cpu';
import { ABSENT, arrayOf, basicType, type DataType, matchPaths, type Variable } from '../../firmware/dwarf';
import { lazy } from '../../firmware/dwarf/cursor';
import type { Target } from './target';
import type { Activation } from './unwind';
import { elementOf, inMemory, memberOf, sizedInteger, UNSIGNED, type Value } from './value';

/** A frame of the call stack: an activation, and how many inlined calls out from its innermost. */
export interface Scope {
  activation: Activation;
  level: number;
  /** Its registers are the core's own, not saved copies. */
  live?: boolean;
}

export interface NamedGlobal extends Variable {
  unit: string | null;
  /** Names this one alone, such as `'uart.c'::count`. */
  expression: string;
}

const FUNCTION = basicType('function', 'function', 0);
const CORE_REGISTER: DataType = { ...sizedInteger(4), members: () => [] };
const REGISTER_ALIASES: Partial<Record<string, string>> = {
  r13: 'sp',
  r14: 'lr',
  r15: 'pc',
  ip: 'r12',
  fp: 'r11',
};
const PLAIN_NAME = /^[A-Za-z_]\w*(::[A-Za-z_]\w*)*$/;
const NOWHERE = { pc: 0, cfa: null, register: () => null, read: () => null };

export function quoteName(name: string): string {
  return PLAIN_NAME.test(name) ? name : `'${name}'`;
}

export function variableValue({ type, place }: Variable, { activation }: Scope): Value {
  return { type: type(), place: place(activation) };
}

export class Names {
  /** By name. Symbols that have no debug data are among them, as unsigned numbers or bytes. */
  readonly globals = lazy((): Map<string, NamedGlobal[]> => {
    const { board, info } = this.target;
    const atZero = new Set(
      board.firmware.symbols.filter(({ address }) => address === 0).map(({ name }) => name),
    );
    const byName = new Map<string, NamedGlobal[]>();
    const described = new Set<number>();
    const add = (variable: Variable, unit: string | null): void => {
      const namesakes = byName.get(variable.name) ?? [];
      byName.set(variable.name, namesakes);
      namesakes.push({ ...variable, unit, expression: quoteName(variable.name) });
    };
    const seen = new Set<string>();
    for (const global of info.globals) {
      const place = global.place(NOWHERE);
      const address = place.kind === 'memory' ? place.address : null;
      const discarded =
        address !== null && (address === 0 ? !atZero.has(global.name) : address === 0xffff_ffff);
      const key = `${global.name} ${place.kind === 'memory' ? address : place.bits}`;
      if (discarded || seen.has(key)) continue;
      seen.add(key);
      if (address !== null) described.add(address);
      add(global, global.unit);
    }
    for (const { name, address, size, kind } of board.firmware.symbols) {
      if (kind !== 'object' || size === 0 || described.has(address) || byName.has(name)) continue;
      // Compilers give their string constants symbols such as `@110`.
      if (!/^[A-Za-z_]/.test(name)) continue;
      const type = [1, 2, 4].includes(size) ? sizedInteger(size) : arrayOf(sizedInteger(1), size);
      add({ name, type: () => type, place: () => ({ kind: 'memory', address }) }, null);
    }
    for (const namesakes of byName.values())
      if (namesakes.length > 1)
        for (const global of namesakes) global.expression = `'${global.unit}'::${global.expression}`;
    return byName;
  });

  constructor(private readonly target: Target) {}

  locals({ activation, level }: Scope): Variable[] {
    return this.target.info.localsAt(activation.pc, level);
  }

  find(name: string, scope: Scope): Value | undefined {
    const locals = this.locals(scope);
    const valueOf = (variable?: Variable): Value | undefined => variable && variableValue(variable, scope);
    const namesakes = this.globals().get(name) ?? [];
    const unit = namesakes.length > 1 ? this.target.info.unitAt(scope.activation.pc) : null;
    return (
      valueOf(locals.find((local) => local.name === name)) ??
      this.memberOfThis(valueOf(locals.find((local) => local.name === 'this')), name) ??
      valueOf(namesakes.find((global) => global.unit === unit) ?? namesakes.at(0)) ??
      this.moduleRegister(name) ??
      this.symbol(name)
    );
  }

  inFile(file: string, name: string, scope: Scope): Value | undefined {
    const namesakes = this.globals().get(name) ?? [];
    const [path] = matchPaths(
      namesakes.map(({ unit }) => unit ?? ''),
      file,
    );
    const global = namesakes.find(({ unit }) => unit === path);
    return global && variableValue(global, scope);
  }

  /** R0 to R15 are those of the frame; the rest are the core's. */
  coreRegister(given: string, { activation }: Scope): Value | undefined {
    const wanted = given.toLowerCase();
    const index = CORE_REGISTER_NAMES.findIndex((name) => name === (REGISTER_ALIASES[wanted] ?? wanted));
    if (index < 0) return undefined;
    const value =
      index < activation.registers.length
        ? activation.registers[index]
        : this.target.board.readRegister(CORE_REGISTER_NAMES[index]);
    return {
      type: CORE_REGISTER,
      place: value === null ? ABSENT : { kind: 'bits', bits: BigInt(value), known: -1n, register: index },
    };
  }

  private memberOfThis(self: Value | undefined, name: string): Value | undefined {
    const member = self?.type
      .target?.()
      .members?.()
      .find((candidate) => candidate.name === name);
    return self && member && memberOf(elementOf(this.target, self, 0), member);
  }

  private moduleRegister(name: string): Value | undefined {
    const register = this.target.registers().named(name);
    if (!register) return undefined;
    const fields = Object.entries(register.fields).map(([field, [bitOffset, bitSize]]) => ({
      name: field,
      type: UNSIGNED,
      bitOffset,
      bitSize,
    }));
    return inMemory({ ...sizedInteger(register.size), members: () => fields }, register.address);
  }

  private symbol(name: string): Value | undefined {
    const symbol = this.target.board.symbol(name);
    return symbol && inMemory(symbol.kind === 'function' ? FUNCTION : sizedInteger(4), symbol.address);
  }
}
