// Finds a caller's registers from the code alone, by following what it does to the stack.
import {
  advanceIt,
  ALWAYS,
  countBits,
  type Instruction,
  isCall,
  jumpsByRegister,
  LR,
  NONE,
  PC,
  SP,
} from '../../cpu/decode/instruction';
import type { Target } from './target';

export type Registers = (number | null)[];

/** A register's value where the walk began (0 for NONE), plus an offset; if `loaded`, the word at that address. */
type Term = { register: number; offset: number; loaded?: boolean } | null;

interface State {
  address: number;
  itState: number;
  registers: Term[];
  /** What has been stored, by its offset from the first SP. */
  stack: ReadonlyMap<number, Term>;
}

const MAX_INSTRUCTIONS = 3000;
const MAX_SLOTS = 64;
const MAX_CASES = 256;
const MAX_REMEMBERED = 2000;
const MSP = 8;
const ALL = Array.from({ length: 16 }, (_, register) => register);
export const CALL_CLOBBERED = [0, 1, 2, 3, 12, LR];
const WRITES_RA = ['ldrd', 'strex', 'mull', 'umaal', 'smlalxy', 'smlald'];

function plus(term: Term, offset: number): Term {
  if (offset === 0) return term;
  return term && !term.loaded ? { register: term.register, offset: term.offset + offset } : null;
}

function onStack(term: Term): number | null {
  return term?.register === SP && !term.loaded ? term.offset : null;
}

function transfer(state: State, instruction: Instruction): void {
  const { op, rd, rn, rm, ra, imm, width, preIndexed, writeBack } = instruction;
  const { registers } = state;
  const multiple = op === 'ldm' || op === 'stm';
  const list = multiple ? ALL.filter((register) => (imm >> register) & 1) : ra === NONE ? [rd] : [rd, ra];
  const base = rn === NONE || rm !== NONE ? null : registers[rn];
  const moved = plus(base, multiple ? (preIndexed ? -4 : 4) * countBits(imm) : imm);
  list.forEach((register, index) => {
    const place = width === 4 ? plus(preIndexed ? moved : base, 4 * index) : null;
    const slot = onStack(place);
    if (op.startsWith('ld')) {
      const stored = slot === null ? undefined : state.stack.get(slot);
      registers[register] =
        stored !== undefined ? stored : place && !place.loaded ? { ...place, loaded: true } : null;
    } else if (slot !== null && state.stack.size < MAX_SLOTS)
      state.stack = new Map(state.stack).set(slot, registers[register]);
  });
  if (writeBack) registers[rn] = moved;
}

function execute(before: State, instruction: Instruction): State {
  const { op, rd, rn, rm, ra, imm, amount, size } = instruction;
  const registers = [...before.registers];
  const state = {
    ...before,
    registers,
    address: before.address + size,
    itState: op === 'it' ? imm : advanceIt(before.itState),
  };
  if (/^(ld|st)(r|rd|m)$/.test(op)) transfer(state, instruction);
  else if (isCall(instruction)) for (const register of CALL_CLOBBERED) registers[register] = null;
  else if (op === 'bx') registers[PC] = registers[rm];
  else if (op === 'msr' && imm === MSP) registers[SP] = null;
  else if (rd !== NONE) {
    if (op === 'mov' && rm !== NONE && amount === 0) registers[rd] = registers[rm];
    else if ((op === 'mov' || op === 'mvn') && rm === NONE)
      registers[rd] = { register: NONE, offset: op === 'mov' ? imm : ~imm };
    else if ((op === 'add' || op === 'sub') && rm === NONE)
      registers[rd] = plus(registers[rn], op === 'add' ? imm : -imm);
    else registers[rd] = null;
    if (WRITES_RA.includes(op)) registers[ra] = null;
  }
  return state;
}

/** The table of TBB or TBH ends where its first case begins. */
function casesOf(target: Target, { address, rn, width }: Instruction): number[] {
  const cases: number[] = [];
  const table = address + 4;
  for (let at = table, end = Infinity; rn === PC && at < end && cases.length < MAX_CASES; at += width) {
    const destination = table + 2 * (target.board.peek(at, width) ?? 0);
    if (destination <= at) break;
    cases.push(destination);
    end = Math.min(end, destination);
  }
  return cases;
}

/**
 * The state before each instruction that can be reached, and after each jump through a register. Paths with fewer calls
 * come first, as what follows a call that never returns may run with another stack.
 */
function* walk(
  target: Target,
  address: number,
  itState: number,
): Generator<{ state: State; jumped: boolean }> {
  const registers = ALL.map((register): Term => (register === PC ? null : { register, offset: 0 }));
  const queue: State[] = [{ address, itState, registers, stack: new Map() }];
  const afterCalls: State[] = [];
  const seen = new Set<number>();
  for (let state; (state = queue.shift() ?? afterCalls.shift());) {
    if (seen.has(state.address) || target.info.dataAt(state.address)) continue;
    if (seen.add(state.address).size > MAX_INSTRUCTIONS) return;
    yield { state, jumped: false };
    const instruction = target.board.processor.instructionAt(state.address);
    if (!instruction || instruction.op === 'udf') continue;
    const { op, imm, condition } = instruction;
    const next = execute(state, instruction);
    const jumps = jumpsByRegister(instruction);
    if (jumps) yield { state: next, jumped: true };
    else if (op === 'tb') queue.push(...casesOf(target, instruction).map((to) => ({ ...next, address: to })));
    else if (op === 'b' || op === 'cbz' || op === 'cbnz') queue.push({ ...next, address: imm >>> 0 });
    else (isCall(instruction) ? afterCalls : queue).push(next);
    const optional = state.itState !== 0 || condition !== ALWAYS || op === 'cbz' || op === 'cbnz';
    if (optional) queue.push({ ...state, address: next.address, itState: next.itState });
  }
}

/** By start and address. A search of the past asks for the same few again and again. */
const reached = new WeakMap<Target, Map<string, State>>();

function stateAt(target: Target, start: number, address: number): State | null {
  const known = reached.get(target) ?? new Map<string, State>();
  const key = `${start} ${address}`;
  reached.set(target, known);
  if (known.has(key)) return known.get(key) ?? null;
  for (const { state, jumped } of walk(target, start, 0)) {
    if (jumped || state.address !== address) continue;
    if (known.size === MAX_REMEMBERED) known.clear();
    known.set(key, state);
    return state;
  }
  return null;
}

/** Follows the function from its start to `pc`, to see what it has saved and where. */
export function unwindByPrologue(target: Target, start: number, now: Registers): Registers | null {
  const state = stateAt(target, start, Number(now[PC]));
  if (!state) return null;
  const base = [SP, ...ALL].find(
    (register) => onStack(state.registers[register]) !== null && now[register] !== null,
  );
  // The function has moved to another stack.
  if (base === undefined) return ALL.map(() => null);
  const cfa = (Number(now[base]) - Number(onStack(state.registers[base]))) >>> 0;
  const caller = ALL.map((register) => {
    const isIt = (term: Term): boolean => term?.register === register && term.offset === 0 && !term.loaded;
    const slot = [...state.stack].find(([offset, term]) => isIt(term) && cfa + offset >= Number(now[SP]));
    if (slot) return target.word(cfa + slot[0]);
    return isIt(state.registers[register]) ? now[register] : (now[state.registers.findIndex(isIt)] ?? null);
  });
  caller[SP] = cfa;
  caller[PC] = caller[LR];
  return caller;
}

/** Needs no symbols: follows the code from `pc` to each return that it can reach. */
export function* unwindByEpilogue(target: Target, now: Registers, itState: number): Generator<Registers> {
  const valueOf = (term: Term): number | null => {
    const base = term && (term.register === NONE ? 0 : now[term.register]);
    if (!term || base === null) return null;
    return term.loaded ? target.word((base + term.offset) >>> 0) : (base + term.offset) >>> 0;
  };
  for (const { state, jumped } of walk(target, Number(now[PC]), itState))
    if (jumped) yield state.registers.map(valueOf);
}
