import { assemble, type Assembled, type Code, END, I32, unsigned } from './wasm-code';

/** Every function here takes only i32 values and returns one. Its type's index is its number of parameters. */
const MAX_PARAMETERS = 4;

export interface WasmFunction extends Assembled {
  readonly parameters: number;
}

export interface WasmImports {
  readonly memory: WebAssembly.Memory;
  readonly table?: WebAssembly.Table;
  /** Indexed from 0, before the module's own functions. Each one's `length` is its number of parameters. */
  readonly functions: readonly ((...values: number[]) => number)[];
}

function vector(items: readonly Code[]): Code {
  return [unsigned(items.length), items];
}

function sized(code: Code): Code {
  const { bytes } = assemble(code);
  return [unsigned(bytes.length), bytes];
}

function name(text: string): Code {
  return vector(Array.from(text, (character) => character.charCodeAt(0)));
}

/** `locals` has the type of each local after the parameters. */
export function defineFunction(parameters: number, locals: readonly number[], body: Code): WasmFunction {
  return { parameters, ...assemble([vector(locals.map((type) => [1, type])), body, END]) };
}

function hintsOf({ hints }: WasmFunction): Code {
  return vector(hints.map((hint) => [unsigned(hint >> 1), 1, hint & 1]));
}

/** Compiles the functions as one module, and returns them in order. */
export function instantiate(
  functions: readonly WasmFunction[],
  imports: WasmImports,
): ((...values: number[]) => number)[] {
  const types = Array.from({ length: MAX_PARAMETERS + 1 }, (_, count) => [
    0x60,
    vector(Array(count).fill(I32)),
    1,
    I32,
  ]);
  const importEntries: Code[] = [
    [name('env'), name('memory'), 2, 0, 0],
    ...(imports.table ? [[name('env'), name('table'), 1, 0x70, 0, 0]] : []),
    ...imports.functions.map((imported, index) => [name('env'), name(`${index}`), 0, imported.length]),
  ];
  const indexOf = (position: number): Code => unsigned(imports.functions.length + position);
  const hints = vector(functions.map((each, position) => [indexOf(position), hintsOf(each)]));
  const sections: [id: number, content: Code][] = [
    [1, vector(types)],
    [2, vector(importEntries)],
    [3, vector(functions.map(({ parameters }) => parameters))],
    [7, vector(functions.map((_, position) => [name(`${position}`), 0, indexOf(position)]))],
    [0, [name('metadata.code.branch_hint'), hints]],
    [10, vector(functions.map(({ bytes }) => [unsigned(bytes.length), bytes]))],
  ];
  const header = [0, 0x61, 0x73, 0x6d, 1, 0, 0, 0];
  const { bytes } = assemble([header, sections.map(([id, content]) => [id, sized(content)])]);
  const env = {
    ...imports.functions,
    memory: imports.memory,
    ...(imports.table && { table: imports.table }),
  };
  const { exports } = new WebAssembly.Instance(new WebAssembly.Module(bytes), {
    env,
  } as WebAssembly.Imports);
  return functions.map((_, index) => exports[index] as (...values: number[]) => number);
}
