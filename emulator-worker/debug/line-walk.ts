// Where a step by lines ends. The rules are GDB's, but an inlined call has one beginning, wherever its code was moved.
import type { Processor } from '../board';
import { type Instruction, isCall, jumpsByRegister, LR, SP, writesPc } from '../cpu/decode/instruction';
import type { DebugInfo, Statement } from '../firmware/dwarf';
import { shownStatements, type Standpoint, standpointAt } from './standpoint';

export type LineStepKind = 'into' | 'over' | 'out';

function isReturn(instruction: Instruction | null): boolean {
  if (instruction?.op === 'bx') return instruction.rm === LR;
  return instruction !== null && writesPc(instruction) && instruction.rn === SP;
}

function sameLine(a: Standpoint, b: Standpoint): boolean {
  return a.depth === b.depth && a.line === b.line && a.file === b.file;
}

/** What is known of one instruction. */
interface Spot {
  /** The function, then each inlined call, from the outside in. */
  readonly scopes: readonly number[];
  /** One for each depth. */
  readonly statements: readonly Statement[];
  readonly returns: boolean;
  readonly calls: boolean;
}

function sharedDepth(a: readonly number[], b: readonly number[]): number {
  let depth = 0;
  while (depth + 1 < a.length && a[depth + 1] === b[depth + 1]) depth++;
  return depth;
}

/** Where a function's caller stands once it has returned to the address. */
export function afterReturn(info: DebugInfo, address: number): Standpoint | null {
  const depth = sharedDepth(info.scopesAt(address), info.scopesAt(address - 2));
  const statement = shownStatements(info, address).find((each) => each.depth === depth);
  return statement ?? standpointAt(info, address, depth);
}

/** Follows the instructions of one thread of control, and tells at which of them a step stops. */
export class LineWalk {
  private readonly spots = new Map<number, Spot>();
  private scopes: readonly number[] = [];
  /** Null where any statement ends the step. */
  private from: Standpoint | null = null;
  private previous = 0;
  private prologue = { start: 0, end: 0 };
  private passedInlinedCall = false;

  constructor(
    private readonly core: Processor,
    private readonly info: DebugInfo,
    private readonly kind: LineStepKind,
    from: Standpoint,
  ) {
    this.startFrom(from);
  }

  /** Begins the next step. */
  startFrom(from: Standpoint): void {
    this.from = from;
    this.scopes = this.spot(from.address).scopes.slice(0, from.depth + 1);
    this.previous = from.address;
    this.passedInlinedCall = this.spot(from.address).scopes.length > this.scopes.length;
  }

  /** A step into an inlined call that begins where the core stands runs nothing. */
  inward(): Standpoint | null {
    const { from, kind } = this;
    if (kind !== 'into' || !from?.calls) return null;
    const deeper = this.spot(from.address).statements.find(({ depth }) => depth > from.depth);
    return deeper ?? standpointAt(this.info, from.address, from.depth + 1);
  }

  /** The core has come to the address; `called` says that a call has led there. */
  arrive(address: number, called: boolean): Standpoint | null {
    const { info, previous } = this;
    const { scopes } = this.spot(address);
    this.previous = address;
    if (called || !this.isIn(address)) return this.changeFunction(address, called);
    const stop = this.stopAt(address);
    const inOwnCode = scopes.length === this.scopes.length && scopes.at(-1) === this.scopes.at(-1);
    this.passedInlinedCall ||= !inOwnCode;
    // After a jump into the middle of a line, that line is the one to finish.
    const row = info.lineAt(address);
    if (!stop && inOwnCode && row && row.start !== address && row !== info.lineAt(previous))
      this.from = standpointAt(info, address);
    return stop;
  }

  /** True for an address in the function that the walk has come to. */
  isIn(address: number): boolean {
    return this.spot(address).scopes[0] === this.scopes[0];
  }

  /** True if the step could end at this instruction of the present function, or leave the function by it. */
  matters(address: number): boolean {
    const instruction = this.core.instructionAt(address);
    if (!instruction) return false;
    const { op, imm } = instruction;
    const leaves = op === 'b' && (imm >>> 0 === address || !this.isIn(imm >>> 0));
    const jumps = jumpsByRegister(instruction) || (this.kind === 'into' && isCall(instruction));
    return leaves || jumps || this.stopAt(address) !== null;
  }

  private stopAt(address: number): Standpoint | null {
    const { kind, from, prologue } = this;
    const { scopes, statements, returns, calls } = this.spot(address);
    if (address >= prologue.start && address < prologue.end) return null;
    const shared = sharedDepth(scopes, this.scopes);
    if (kind === 'out' && shared === this.scopes.length - 1) return null;
    const isNew = (place: Standpoint): boolean => !from || !sameLine(place, from);
    // A loop can lead back to the beginning of an inlined call, which is not called again by that.
    const own = statements.findLast((each) => each.depth === shared || (each.depth < shared && !each.calls));
    if (own && isNew(own)) return own;
    const inner = kind === 'into' && statements.find(({ depth }) => depth > shared);
    if (inner) return inner;
    // Nothing else is left of a function that ends with an inlined call.
    const ends = returns && (this.passedInlinedCall || shared < this.scopes.length - 1);
    // A line whose statement was hoisted beside another's would make its call unseen.
    const callsItself = calls && shared === scopes.length - 1;
    const last = ends || callsItself ? standpointAt(this.info, address, shared) : null;
    return last && isNew(last) ? last : null;
  }

  private changeFunction(address: number, called: boolean): Standpoint | null {
    const { info } = this;
    const { scopes, statements } = this.spot(address);
    this.passedInlinedCall = false;
    if (called || info.functionAt(address)?.start === address) {
      [this.scopes, this.from] = [scopes.slice(0, 1), null];
      this.prologue = { start: address, end: info.afterPrologue(address) };
      return this.stopAt(address);
    }
    const caller = afterReturn(info, address);
    [this.scopes, this.from] = [scopes.slice(0, (caller?.depth ?? 0) + 1), caller];
    this.prologue = { start: 0, end: 0 };
    return this.kind === 'out' || statements.some(({ depth }) => depth === caller?.depth) ? caller : null;
  }

  private spot(address: number): Spot {
    let spot = this.spots.get(address);
    if (!spot) {
      spot = {
        scopes: this.info.scopesAt(address),
        statements: shownStatements(this.info, address),
        returns: isReturn(this.core.instructionAt(address)),
        calls: isCall(this.core.instructionAt(address)),
      };
      this.spots.set(address, spot);
    }
    return spot;
  }
}
