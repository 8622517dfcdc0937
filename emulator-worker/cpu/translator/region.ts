import { decodeAt, type InstructionSource } from '../decode/decode';
import { advanceIt, ALWAYS, type Instruction, LR, NONE, PC, SP, writesPc } from '../decode/instruction';

const MAX_STEPS = 400;
const MAX_INLINED_STEPS = 40;
const MAX_TABLE_ENTRIES = 256;
/** A word further than this from a jump is taken not to be one of its cases. */
const CASE_REACH = 0x4000;
const FIRST_MASK_REGISTER = 16;
const CONTROL_REGISTER = 20;

/** The memory that a region's code lies in. The translation comes to depend on every byte that it reads. */
export interface CodeSource extends InstructionSource {
  /** True where the interpreter must execute the instruction, so that a debugger hears of it. */
  trapped(address: number): boolean;
}

/** A call that has been inlined. */
interface Frame {
  readonly id: number;
  readonly returnTo: number;
}

export interface Edge {
  readonly address: number;
  readonly itState: number;
  /** Null where execution leaves the region. */
  step: Step | null;
}

export type StepKind = 'plain' | 'interpret' | 'jump' | 'call' | 'indirect' | 'table';

/** One instruction in one IT state and one inlined call. */
export interface Step {
  readonly instruction: Instruction;
  readonly itState: number;
  readonly condition: number;
  readonly kind: StepKind;
  /** To the next instruction, unless it always jumps. */
  readonly fall: Edge | null;
  /** A jump's target; a table's cases; where a call comes back to; where an indirect jump is expected to go. */
  readonly targets: Edge[];
}

export interface Region {
  readonly first: Step;
  readonly steps: readonly Step[];
}

export function edgesOf({ fall, targets }: Step): Edge[] {
  const distinct = targets.length > 1 ? [...new Set(targets)] : targets;
  return fall ? [fall, ...distinct] : distinct;
}

function kindOf(instruction: Instruction, itState: number): StepKind {
  const { op, imm, rn } = instruction;
  const lastInIt = advanceIt(itState) === 0;
  switch (op) {
    case 'b':
    case 'cbz':
    case 'cbnz':
      return lastInIt ? 'jump' : 'interpret';
    case 'bl':
    case 'blx':
      return lastInIt ? 'call' : 'interpret';
    case 'tb':
      return lastInIt && rn === PC ? 'table' : 'interpret';
    case 'it':
      return itState === 0 ? 'plain' : 'interpret';
    case 'mrs':
    case 'msr':
      return imm >= FIRST_MASK_REGISTER && imm < CONTROL_REGISTER ? 'plain' : 'interpret';
    case 'svc':
    case 'bkpt':
    case 'wfi':
    case 'wfe':
    case 'udf':
    case 'coprocessor':
    case 'ldrex':
    case 'strex':
      return 'interpret';
    default:
      if (instruction.unprivileged) return 'interpret';
      if (op !== 'bx' && !writesPc(instruction)) return 'plain';
      return lastInIt ? 'indirect' : 'interpret';
  }
}

function looksLikeReturn({ op, rm, rn }: Instruction): boolean {
  return op === 'bx' ? rm === LR : (op === 'ldm' || op === 'ldr') && rn === SP;
}

/** A table's length is not stated, but it ends at the latest where its first case begins. */
function tableTargets(source: CodeSource, { address, width }: Instruction): number[] {
  const start = address + 4;
  const targets: number[] = [];
  let end = start + width * MAX_TABLE_ENTRIES;
  for (let at = start; at < end; at += width) {
    const target = start + 2 * (source.read(at, width) ?? 0);
    if (target <= at) break;
    targets.push(target);
    end = Math.min(end, target);
  }
  return targets;
}

function looksLikeSwitch({ op, rm, amount }: Instruction): boolean {
  return op === 'ldr' && rm !== NONE && amount === 2;
}

/** A guess, checked when it runs: compilers put the addresses for `ldr pc, [table, index, lsl #2]` right after it. */
function addressTableTargets(source: CodeSource, { address }: Instruction): number[] {
  const start = (address + 6) & ~3;
  const targets = new Set<number>();
  for (let at = start; at < start + 4 * MAX_TABLE_ENTRIES && !targets.has(at); at += 4) {
    const target = (source.read(at, 4) ?? 0) - 1;
    if (target & 1 || Math.abs(target - address) > CASE_REACH) break;
    targets.add(target);
  }
  return [...targets].sort((a, b) => a - b);
}

class Explorer {
  readonly steps = new Map<number, Step>();
  /** True if it ran out of room. */
  truncated = false;
  private readonly queue: { edge: Edge; frame: Frame | null }[] = [];
  private frames = 0;

  constructor(
    private readonly source: CodeSource,
    private readonly maxSteps: number,
    private readonly inlines: (address: number) => boolean,
  ) {}

  /** Breadth first, so that what is left out is what lies furthest from the entry. */
  explore(entry: number): Step | null {
    const start = this.edge(entry, 0, null);
    for (const { edge, frame } of this.queue) edge.step = this.stepAt(edge, frame);
    return start.step;
  }

  private edge(address: number, itState: number, frame: Frame | null): Edge {
    const edge = { address: address >>> 0, itState, step: null };
    this.queue.push({ edge, frame });
    return edge;
  }

  private stepAt({ address, itState }: Edge, frame: Frame | null): Step | null {
    // A region lies within one memory, and none is larger than 20 bits of address.
    const key = ((frame?.id ?? 0) * 256 + itState) * 2 ** 20 + (address & 0xf_ffff);
    const known = this.steps.get(key);
    if (known) return known.instruction.address === address ? known : null;
    this.truncated ||= this.steps.size >= this.maxSteps;
    const instruction = this.truncated && itState === 0 ? null : decodeAt(this.source, address);
    if (!instruction) return null;

    const { op, imm, size } = instruction;
    const condition = itState === 0 ? instruction.condition : Math.min(itState >> 4, ALWAYS);
    let kind = this.source.trapped(address) ? 'interpret' : kindOf(instruction, itState);
    let targets: Edge[] = [];
    if (kind === 'jump') targets = [this.edge(imm, 0, frame)];
    else if (kind === 'call' && op === 'bl' && this.inlines(imm >>> 0)) {
      kind = 'jump';
      targets = [this.edge(imm, 0, { id: ++this.frames, returnTo: address + size })];
    } else if (kind === 'call') targets = [this.edge(address + size, 0, frame)];
    else if (kind === 'indirect' && frame && looksLikeReturn(instruction)) {
      targets = [this.edge(frame.returnTo, 0, null)];
    } else if (kind === 'indirect' && looksLikeSwitch(instruction)) {
      targets = addressTableTargets(this.source, instruction).map((target) => this.edge(target, 0, frame));
    } else if (kind === 'table') {
      const cases = tableTargets(this.source, instruction);
      const edges = new Map([...new Set(cases)].map((target) => [target, this.edge(target, 0, frame)]));
      targets = cases.flatMap((target) => edges.get(target) ?? []);
    }
    const falls =
      kind === 'plain' || (kind !== 'interpret' && (condition !== ALWAYS || op === 'cbz' || op === 'cbnz'));
    const fall = falls ? this.edge(address + size, op === 'it' ? imm : advanceIt(itState), frame) : null;
    const step = { instruction, itState, condition, kind, fall, targets };
    this.steps.set(key, step);
    return step;
  }
}

/** The code that can be reached from `entry`, with small functions that call no others inlined. */
export function exploreRegion(source: CodeSource, entry: number): Region | null {
  const verdicts = new Map<number, boolean>();
  const isSmallLeaf = (address: number): boolean => {
    let verdict = verdicts.get(address);
    if (verdict === undefined) {
      const callee = new Explorer(source, MAX_INLINED_STEPS, () => false);
      const found = callee.explore(address) !== null;
      verdict = found && !callee.truncated && [...callee.steps.values()].every(({ kind }) => kind !== 'call');
      verdicts.set(address, verdict);
    }
    return verdict;
  };
  const explorer = new Explorer(source, MAX_STEPS, isSmallLeaf);
  const first = explorer.explore(entry);
  return first && { first, steps: [...explorer.steps.values()] };
}
