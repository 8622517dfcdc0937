import type { CoreMemory } from '../core-memory';
import { countBits, type Instruction, NONE, PC, SP } from '../decode/instruction';
import { STACK_MARK } from '../slots';
import type { Exit, ExitReason } from './contract';
import { flagFrom, type FlagReader, Source, sourceIndex, type Sources } from './flags';
import { FUEL, localOf, type Path, TARGET } from './path';
import type { CodeSource, Step } from './region';
import * as w from './wasm-code';
import type { Code } from './wasm-code';

/** What the translator knows about the machine. */
export interface TranslationTarget {
  readonly memory: CoreMemory;
  /** Whether stores must look out for translated code, or for watchpoints, in RAM. */
  readonly guardsCode: boolean;
  /** The exits of all translated code, which a new function adds to. */
  readonly exits: Exit[];
  /** Whether the instruction at this address has needed the bus. */
  usesBus(address: number): boolean;
  /** Flash, whose contents can be folded into the code. */
  readonly constants: CodeSource;
}

/** Adds an exit and returns its number. The path must be saved by the time that the exit is taken. */
export type AddExit = (
  reason: ExitReason,
  pc: number,
  itState: number,
  path: Path,
  instruction?: Instruction,
) => number;

export function takeExit(number: number): Code {
  return w.returns(w.i32(2 * number));
}

/** What the code of one instruction, or of its condition, is written with. */
export class StepContext implements FlagReader {
  /** The instruction has made a callback, which may want to stop after it. */
  calledHost = false;
  /** The new sources of the flags that it sets. */
  flagsFrom: Sources | null = null;
  private reads = 0;
  private writes = 0;
  private mayExit = false;
  private settling: Code = [];

  constructor(
    readonly target: TranslationTarget,
    private readonly addExit: AddExit,
    private readonly step: Step,
    private readonly path: Path,
    readonly setsFlags: boolean,
  ) {}

  get sources(): Sources {
    return this.path.sources;
  }

  get(slot: number): Code {
    if (slot === PC) return w.i32(this.step.instruction.address + 4);
    this.reads |= 1 << slot;
    return this.written(slot);
  }

  /** A slot that this instruction has set already. */
  written(slot: number): Code {
    return w.getLocal(localOf(slot));
  }

  flag(flag: number): Code {
    if (this.sources[sourceIndex(flag)] === Source.Unknown) this.settling = this.path.settleFlags();
    return flagFrom(flag, this.sources[sourceIndex(flag)], (slot) => this.get(slot));
  }

  set(slot: number, value: Code, aligned = false): Code {
    if (slot === PC) return w.setLocal(TARGET, value);
    this.writes |= 1 << slot;
    return w.setLocal(localOf(slot), slot === SP && !aligned ? w.and(value, w.i32(~3)) : value);
  }

  /** Adds a constant to a register. */
  advance(register: number, amount: number): Code {
    return this.set(register, w.add(this.get(register), w.i32(amount)), amount % 4 === 0);
  }

  /** The cycles left as this instruction starts. */
  cyclesLeft(): Code {
    return w.sub(w.narrow(w.shrU64(w.getLocal(FUEL), w.i64(32))), w.i32(this.path.cycles));
  }

  /** The interpreter tells the hooks when the stack passes its mark. */
  checkStack({ rn, rd, op, imm, rm, writeBack }: Instruction): Code {
    if (rn !== SP || !(writeBack || rd === SP) || op === 'ldm') return [];
    if (!writeBack && (op === 'str' || op === 'strd')) return [];
    const constant = writeBack || (rm === NONE && (op === 'add' || op === 'sub'));
    if (!constant) return this.bailOut();
    const growth = op === 'stm' ? 4 * countBits(imm) : op === 'sub' ? imm : -imm;
    if (growth <= 0) return [];
    return this.bailOutIf(w.ltS(w.sub(this.get(SP), w.i32(growth)), w.load(4, 4 * STACK_MARK, w.i32(0))));
  }

  /** The number of an exit just before this instruction, for a callback. */
  exitBefore(reason: ExitReason): Code {
    return w.i32(this.newExit(reason));
  }

  /** Leaves this instruction to the interpreter. No register may have changed yet. */
  bailOut(reason: ExitReason = 'interpret'): Code {
    return takeExit(this.newExit(reason));
  }

  bailOutIf(condition: Code): Code {
    return w.when(w.seldom(condition), this.bailOut());
  }

  /** Takes the path past this code, and returns what must come before it. */
  finish(): Code {
    const { path } = this;
    const preamble = [this.settling, this.mayExit ? path.save() : [], path.load(this.reads)];
    path.wrote(this.writes, this.flagsFrom);
    return preamble;
  }

  private newExit(reason: ExitReason): number {
    const { instruction, itState } = this.step;
    this.mayExit = true;
    return this.addExit(reason, instruction.address, itState, this.path, instruction);
  }
}

export type Emit = (context: StepContext, instruction: Instruction) => Code;
