import type { CoreMemory } from '../core-memory';
import { settleFlagsFunction } from './flags';
import { readFunction, writeFunction } from './posted-writes';
import * as w from './wasm-code';
import { type Code, getLocal, i32, setLocal } from './wasm-code';
import { defineFunction, instantiate } from './wasm-module';

/** See callbacks.ts. */
export interface CallbackFunctions {
  read(exit: number, address: number): number;
  write(exit: number, address: number, value: number): number;
  perform(exit: number): number;
  deliver(): number;
}

/** Its `read` and `write` deal with latches, and leave all else to the callbacks. */
export interface Runtime extends Pick<CallbackFunctions, 'read' | 'write'> {
  /** Runs translated functions from `next` until one gives `until`, an exit, or an address that has none. Returns that. */
  dispatch(next: number, until: number, depth: number): number;
  /** Works the lazy flags out into their slots. */
  settleFlags(): number;
}

const [NEXT, UNTIL, DEPTH, INDEX, SLOT] = [0, 1, 2, 3, 4];

/** The only module that holds the table: engines copy a table's entries into every instance that imports it. */
export function createRuntime(
  memory: CoreMemory,
  wasm: WebAssembly.Memory,
  table: WebAssembly.Table,
  callbacks: CallbackFunctions,
): Runtime {
  const { flashSize, ramStart, ramSize, entryMapOffset } = memory;
  const next = getLocal(NEXT);
  const lookUp = (start: number, size: number, mapOffset: number, otherwise: Code): Code =>
    w.either(
      w.ltU(w.rotr(w.teeLocal(INDEX, w.sub(next, i32(start + 1))), i32(1)), i32(size / 2)),
      w.load(2, mapOffset, getLocal(INDEX)),
      otherwise,
      w.I32,
    );
  const again: w.Label = {};
  const body = w.loop(again, [
    setLocal(
      SLOT,
      lookUp(0, flashSize, entryMapOffset, lookUp(ramStart, ramSize, entryMapOffset + flashSize, i32(0))),
    ),
    w.when(w.isZero(getLocal(SLOT)), w.returns(next)),
    setLocal(NEXT, w.callIndirect(1, getLocal(SLOT), getLocal(DEPTH))),
    w.when(w.ne(next, getLocal(UNTIL)), w.branch(again)),
  ]);
  const dispatcher = defineFunction(3, [w.I32, w.I32], [body, next]);
  const [dispatch, settleFlags, read, write] = instantiate(
    [dispatcher, settleFlagsFunction(), readFunction(0), writeFunction(1, 2)],
    { memory: wasm, table, functions: [callbacks.read, callbacks.write, callbacks.deliver] },
  );
  return { dispatch, settleFlags, read, write };
}
