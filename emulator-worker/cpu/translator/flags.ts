// Lazy flags. An addition or subtraction only leaves its operands; three bytes say where N and Z, C, and V are to be found.
import { C, LEFT_SLOT, N, RIGHT_SLOT, SOURCES_SLOT, V, Z } from '../slots';
import * as w from './wasm-code';
import { type Code, i32 } from './wasm-code';
import { defineFunction, type WasmFunction } from './wasm-module';

export enum Source {
  /** In its own slot, as the interpreter keeps it. */
  Slot,
  Difference,
  Sum,
  /** For N and Z: both are in N's slot. */
  Result,
  /** Not known while translating. */
  Unknown,
}

/** For N and Z, for C, and for V. */
export type Sources = readonly Source[];

export const ALL_IN_SLOTS: Sources = [Source.Slot, Source.Slot, Source.Slot];
export const ALL_UNKNOWN: Sources = [Source.Unknown, Source.Unknown, Source.Unknown];

export function sourceIndex(flag: number): number {
  return flag === C ? 1 : flag === V ? 2 : 0;
}

/** A flag in the form that its slot would hold. `get` reads a slot. */
export function flagFrom(flag: number, source: Source, get: (slot: number) => Code): Code {
  if (source === Source.Slot) return get(flag);
  if (source === Source.Result) return get(N);
  const [left, right] = [get(LEFT_SLOT), get(RIGHT_SLOT)];
  const result = (source === Source.Sum ? w.add : w.sub)(left, right);
  if (flag === C) return source === Source.Sum ? w.ltU(result, left) : w.geU(left, right);
  if (flag === V) return w.and(w.xor(left, result), w.xor(right, source === Source.Sum ? result : left));
  return result;
}

/** After a subtraction, most conditions are one comparison of its operands. By condition code, halved. */
const COMPARISONS = [w.eq, w.geU, null, null, w.gtU, w.geS, w.gtS];

export interface FlagReader {
  readonly sources: Sources;
  get(slot: number): Code;
  flag(flag: number): Code;
}

function fromFlags(reader: FlagReader, pair: number): Code {
  const notZero = (): Code => w.ne(reader.flag(Z), i32(0));
  const notLess = (): Code => w.geS(w.xor(reader.flag(N), reader.flag(V)), i32(0));
  switch (pair) {
    case 0:
      return w.isZero(reader.flag(Z));
    case 1:
      return reader.flag(C);
    case 2:
    case 3:
      return w.ltS(reader.flag(pair === 2 ? N : V), i32(0));
    case 4:
      return w.and(reader.flag(C), notZero());
    default:
      return pair === 5 ? notLess() : w.and(notLess(), notZero());
  }
}

export function conditionCode(reader: FlagReader, condition: number): Code {
  const comparison = reader.sources[0] === Source.Difference ? COMPARISONS[condition >> 1] : null;
  const holds =
    comparison?.(reader.get(LEFT_SLOT), reader.get(RIGHT_SLOT)) ?? fromFlags(reader, condition >> 1);
  return condition & 1 ? w.isZero(holds) : holds;
}

export function settleFlagsFunction(): WasmFunction {
  const get = (slot: number): Code => w.load(4, 4 * slot, i32(0));
  const settle = (flag: number): Code =>
    [Source.Difference, Source.Sum, ...(flag === Z ? [Source.Result] : [])].map((source) =>
      w.when(
        w.eq(w.load(1, 4 * SOURCES_SLOT + sourceIndex(flag), i32(0)), i32(source)),
        w.store(4, 4 * flag, i32(0), flagFrom(flag, source, get)),
      ),
    );
  const body = [[N, Z, C, V].map(settle), w.store(4, 4 * SOURCES_SLOT, i32(0), i32(0)), i32(0)];
  return defineFunction(0, [], body);
}
