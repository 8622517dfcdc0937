// Turns a region into one structured function: a loop for each loop head, and a block before each join.
import { ALWAYS, LR, PC, SETS_FLAGS, SETS_FLAGS_OUTSIDE_IT } from '../decode/instruction';
import { CODE_REACH, SRAM_BOUNDARY } from '../memory-map';
import { STATUS_SLOT } from '../slots';
import { DISPATCH, MAX_CALL_DEPTH } from './contract';
import { DATA_EMITTERS } from './emit-data';
import { DSP_EMITTERS } from './emit-dsp';
import { MEMORY_EMITTERS } from './emit-memory';
import { SIMD_EMITTERS } from './emit-simd';
import { performInHost, SYSTEM_EMITTERS } from './emit-system';
import { conditionCode, Source } from './flags';
import { analyseFlow, type Place, registersOfLoop } from './flow';
import { burn, DEPTH, FUEL, fuelOf, LOAD_FUEL, LOCAL_TYPES, Path, TARGET } from './path';
import type { Edge, Step } from './region';
import { type AddExit, StepContext, takeExit, type TranslationTarget } from './step-context';
import * as w from './wasm-code';
import { type Code, getLocal, i32, setLocal } from './wasm-code';
import { defineFunction, type WasmFunction } from './wasm-module';

const EMITTERS = {
  ...DATA_EMITTERS,
  ...MEMORY_EMITTERS,
  ...DSP_EMITTERS,
  ...SIMD_EMITTERS,
  ...SYSTEM_EMITTERS,
};

const target = getLocal(TARGET);

/** The rotation makes a target without the Thumb bit the furthest of all. */
function targetIsOutside(start: number, length: number): Code {
  return w.geU(w.rotr(w.sub(target, i32(start + 1)), i32(1)), i32(length / 2));
}

/** Together they are the opposite of `isUsualTarget`. */
const NOT_TO_FLASH = targetIsOutside(0, CODE_REACH);
const NOT_TO_SRAM = targetIsOutside(SRAM_BOUNDARY - CODE_REACH, 2 * CODE_REACH);
const TARGET_IS_UNUSUAL = w.and(NOT_TO_FLASH, NOT_TO_SRAM);

/** A translation that can be called without the dispatcher, for as long as the entry map still names its slot. */
export interface Callee {
  readonly index: number;
  readonly slot: number;
  readonly entryOffset: number;
}

type FindCallee = (address: number) => Callee | null;

/** Not a field's arrow function: V8 makes those in old space, where a dead one keeps its whole region alive. */
function exitAdder({ exits }: TranslationTarget, entry: number): AddExit {
  return (reason, pc, itState, { cycles, instructions }, instruction) =>
    exits.push({ reason, pc, itState, cycles, instructions, instruction, entry, taken: 0, route: null }) - 1;
}

class FunctionWriter {
  private readonly addExit: AddExit;
  private readonly places: Map<Step, Place>;
  /** For a join, what all paths so far know; for a loop head, what every path must bring. */
  private readonly arrivals = new Map<Place, Path>();
  private readonly loopRegisters = new Map<Place, number>();

  constructor(
    private readonly machine: TranslationTarget,
    private readonly entry: Step,
    private readonly findCallee: FindCallee,
  ) {
    this.addExit = exitAdder(machine, entry.instruction.address);
    this.places = analyseFlow(entry);
  }

  write(): WasmFunction {
    const body = [LOAD_FUEL, this.enter(this.placeOf(this.entry), new Path()), w.UNREACHABLE];
    return defineFunction(1, LOCAL_TYPES, body);
  }

  private placeOf(step: Step): Place {
    return this.places.get(step) as Place;
  }

  /** A place labels the block that ends before it; its step labels the loop that starts at it. */
  private enter(place: Place, path: Path): Code {
    if (!place.loopHead) return this.withJoins(place, path, 0);
    const inside = new Path();
    inside.cached = registersOfLoop(place);
    this.loopRegisters.set(place, inside.cached);
    return [path.close(), path.load(inside.cached), w.loop(place.step, this.withJoins(place, inside, 0))];
  }

  private withJoins(place: Place, path: Path, index: number): Code {
    const join = place.joins[index];
    if (!join) return [place.checked ? this.checkBudget(place, path) : [], this.writeStep(place, path)];
    const before = w.block(join, this.withJoins(place, path, index + 1));
    return [before, this.enter(join, this.arrivals.get(join) ?? new Path())];
  }

  private checkBudget({ step, cycles }: Place, path: Path): Code {
    const exit = this.addExit('budget', step.instruction.address, step.itState, path);
    return w.when(w.seldom(w.ltS64(getLocal(FUEL), fuelOf(path.cycles + cycles, 0))), [
      path.fork().save(),
      takeExit(exit),
    ]);
  }

  private follow(from: Place, edge: Edge, path: Path): Code {
    if (!edge.step) {
      if (edge.itState === 0) return [path.close(), w.returns(i32(edge.address | 1))];
      return [path.save(), takeExit(this.addExit('resume', edge.address, edge.itState, path))];
    }
    const place = this.placeOf(edge.step);
    if (place.order <= from.order)
      return [path.close(), path.load(this.loopRegisters.get(place) ?? 0), w.branch(place.step)];
    if (place.entries === 1) return this.enter(place, path);
    const closing = path.close();
    const others = this.arrivals.get(place);
    if (others) others.meet(path);
    else this.arrivals.set(place, path);
    return [closing, w.branch(place)];
  }

  /** Writes one piece of a step's code, and takes the path past it. */
  private piece(step: Step, path: Path, write: (c: StepContext) => Code): { code: Code; c: StepContext } {
    const { flags } = step.instruction;
    const setsFlags = flags === SETS_FLAGS || (flags === SETS_FLAGS_OUTSIDE_IT && step.itState === 0);
    const c = new StepContext(this.machine, this.addExit, step, path, setsFlags);
    const code = write(c);
    return { code: [c.finish(), code], c };
  }

  private writeStep(place: Place, path: Path): Code {
    const { step } = place;
    const { instruction, condition, kind, fall } = step;
    const { op, rn } = instruction;
    if (kind === 'interpret') return this.piece(step, path, (c) => c.bailOut()).code;
    if (!fall) return this.writeTransfer(place, path);
    if (kind === 'plain' && condition === ALWAYS)
      return [this.writePlain(step, fall, path), this.follow(place, fall, path)];

    const test = this.piece(step, path, (c) => {
      const holds = condition === ALWAYS ? null : conditionCode(c, condition);
      if (op !== 'cbz' && op !== 'cbnz') return holds ?? i32(1);
      const compared = op === 'cbz' ? w.isZero(c.get(rn)) : w.ne(c.get(rn), i32(0));
      return holds === null ? compared : w.and(holds, compared);
    }).code;
    const taken =
      kind === 'plain'
        ? this.writeConditional(step, fall, path, test)
        : w.when(test, this.writeTransfer(place, path.fork()));
    path.spend(1);
    return [taken, this.follow(place, fall, path)];
  }

  private writePlain(step: Step, fall: Edge, path: Path): Code {
    const { instruction } = step;
    const emit = EMITTERS[instruction.op] ?? performInHost;
    const { code, c } = this.piece(step, path, (context) => [
      context.checkStack(instruction),
      emit(context, instruction),
    ]);
    path.spend(instruction.cycles);
    if (!c.calledHost) return code;
    const exit = this.addExit('resume', fall.address, fall.itState, path);
    return [code, w.when(w.seldom(w.load(4, 4 * STATUS_SLOT, i32(0))), [path.fork().save(), takeExit(exit)])];
  }

  /** Leaves `path` with what holds whether or not the instruction ran. */
  private writeConditional(step: Step, fall: Edge, path: Path, test: Code): Code {
    const { cycles } = step.instruction;
    const before = path.saveFlags();
    const inside = path.fork();
    const body = this.writePlain(step, fall, inside);
    const after = [inside.save(~path.unsaved), cycles > 1 ? burn(fuelOf(cycles - 1, 0)) : []];
    path.cached &= inside.cached;
    path.sources = path.sources.map((source, index) =>
      source === inside.sources[index] ? source : Source.Unknown,
    );
    return w.when([test, before], [body, after]);
  }

  private writeTransfer(place: Place, path: Path): Code {
    const { step } = place;
    const { instruction, kind, targets } = step;
    const { op, address, size, rm, imm, cycles } = instruction;
    const { code } = this.piece(step, path, (c) => {
      const link = op === 'bl' || op === 'blx' ? c.set(LR, i32((address + size) | 1)) : [];
      if (kind === 'jump') return link;
      if (op === 'bl') return [setLocal(TARGET, i32(imm | 1)), link];
      if (op === 'tb') return c.bailOutIf(w.geU(w.teeLocal(TARGET, c.get(rm)), i32(targets.length)));
      if (op === 'bx') return setLocal(TARGET, c.get(rm));
      // Only BX and loads return from an exception; the interpreter sorts out other unusual jumps.
      if (op === 'blx') return [setLocal(TARGET, c.get(rm)), c.bailOutIf(TARGET_IS_UNUSUAL), link];
      const find = EMITTERS[op]?.(c, instruction) ?? [];
      if (op !== 'mov' && op !== 'add') return find;
      return [find, setLocal(TARGET, w.or(target, i32(1))), c.bailOutIf(TARGET_IS_UNUSUAL)];
    });
    path.spend(cycles);
    if (kind === 'jump') return [code, this.follow(place, targets[0], path)];
    if (kind === 'call') return [code, this.writeCall(place, path)];
    return [code, kind === 'table' ? this.writeTable(place, path) : this.writeIndirect(place, path)];
  }

  private writeIndirect(place: Place, path: Path): Code {
    const { instruction, targets } = place.step;
    const expected = this.searchTargets(place, targets, path);
    const closing = path.close();
    const exchange = [
      w.store(4, 4 * PC, i32(0), target),
      takeExit(this.addExit('exchange', instruction.address, 0, path)),
    ];
    return [
      expected,
      closing,
      w.when(w.seldom(NOT_TO_FLASH), w.when(NOT_TO_SRAM, exchange)),
      w.returns(target),
    ];
  }

  /** Follows the edge that leads to TARGET, if there is one. They are in the order of their addresses. */
  private searchTargets(place: Place, edges: readonly Edge[], path: Path): Code {
    if (edges.length <= 2) {
      return edges.map((edge) =>
        w.when(w.eq(target, i32(edge.address | 1)), this.follow(place, edge, path.fork())),
      );
    }
    const middle = edges.length >> 1;
    return w.either(
      w.ltU(target, i32(edges[middle].address)),
      this.searchTargets(place, edges.slice(0, middle), path),
      this.searchTargets(place, edges.slice(middle), path),
    );
  }

  /** Runs from TARGET until execution comes back. If it stops or goes elsewhere, so does this function. */
  private writeCall(place: Place, path: Path): Code {
    const { instruction, targets } = place.step;
    const [back] = targets;
    const returnAddress = i32(back.address | 1);
    const depth = w.add(getLocal(DEPTH), i32(1));
    const elsewhere = w.seldom(w.ne(target, returnAddress));
    const dispatch = [
      setLocal(TARGET, w.call(DISPATCH, target, returnAddress, depth)),
      w.when(elsewhere, w.returns(target)),
    ];
    const callee = instruction.op === 'bl' ? this.findCallee(instruction.imm >>> 0) : null;
    const direct =
      callee &&
      w.when(
        w.eq(w.load(2, callee.entryOffset, i32(0)), i32(callee.slot)),
        setLocal(TARGET, w.call(callee.index, depth)),
      );
    return [
      path.close(),
      w.when(w.seldom(w.geU(getLocal(DEPTH), i32(MAX_CALL_DEPTH))), w.returns(target)),
      direct ? [direct, w.when(elsewhere, dispatch)] : dispatch,
      LOAD_FUEL,
      this.follow(place, back, new Path()),
    ];
  }

  private writeTable(place: Place, path: Path): Code {
    const { targets } = place.step;
    const saving = path.save();
    let code = targets.length > 0 ? w.branchTable(target, targets, targets[0]) : w.UNREACHABLE;
    for (const edge of new Set(targets)) code = [w.block(edge, code), this.follow(place, edge, path.fork())];
    return [saving, code];
  }
}

export function writeFunction(machine: TranslationTarget, entry: Step, findCallee: FindCallee): WasmFunction {
  return new FunctionWriter(machine, entry, findCallee).write();
}
