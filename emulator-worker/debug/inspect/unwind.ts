import { CORE_REGISTER_NAMES, isFault } from '../../cpu';
import { LR, PC, SP } from '../../cpu/decode/instruction';
import { IT } from '../../cpu/slots';
import type { FrameState } from '../../firmware/dwarf';
import { CALL_CLOBBERED, type Registers, unwindByEpilogue, unwindByPrologue } from './code-walk';
import type { Target } from './target';

/** One function's activation on the stack. */
export interface Activation extends FrameState {
  /** R15 is the next instruction that it will run. */
  registers: Registers;
  /** The exception that it runs in, or 0 in thread mode. */
  exception: number;
  /** Its registers are in an exception frame. */
  interrupted: boolean;
  itState: number;
}

const RETURN_TO_HANDLER = 0xffff_fff1;
const RETURN_TO_MAIN_STACK = 0xffff_fff9;
const RETURN_TO_PROCESS_STACK = 0xffff_fffd;
const EXCEPTION_RETURNS = [RETURN_TO_HANDLER, RETURN_TO_MAIN_STACK, RETURN_TO_PROCESS_STACK];
const STACKED = [0, 1, 2, 3, 12, LR, PC];
const FRAME_BYTES = 32;
const XPSR_THUMB = 1 << 24;
const XPSR_PADDED = 1 << 9;

type Details = Pick<Activation, 'pc' | 'exception' | 'interrupted' | 'itState'>;

function activation(target: Target, registers: Registers, details: Details): Activation {
  return {
    ...details,
    registers,
    cfa: null,
    register: (number) => registers[number] ?? null,
    read: (address, size) => target.read(address, size),
  };
}

function followsCall(target: Target, address: number): boolean {
  const core = target.board.processor;
  if (address % 2 === 0 || address < 5) return false;
  return core.instructionAt(address - 5)?.op === 'bl' || core.instructionAt(address - 3)?.op === 'blx';
}

/** True if that is the return address of an exception, or of a call that names `start`. */
function enteredAt(target: Target, start: number, returnAddress: number | null): boolean {
  if (returnAddress === null || returnAddress < 5) return false;
  if (EXCEPTION_RETURNS.includes(returnAddress)) return true;
  const call = target.board.processor.instructionAt(returnAddress - 5);
  return call?.op === 'bl' && call.imm >>> 0 === start;
}

/** True if a call through a register has just led here, as through a null pointer. */
function justCalled({ board }: Target, registers: Registers): boolean {
  const call = board.processor.instructionAt(Math.max(Number(registers[LR]) - 3, 0));
  const target = call?.op === 'blx' ? registers[call.rm] : null;
  return target !== null && target - (target % 2) === registers[PC];
}

function byPrologue(target: Target, { pc, registers }: Activation): Registers | null {
  let symbol = target.symbolAt(pc);
  if (symbol?.kind !== 'function') {
    const start = target.info.functionAt(pc)?.start;
    return start === undefined ? null : unwindByPrologue(target, start, registers);
  }
  let caller = unwindByPrologue(target, symbol.address, registers);
  // In the start-up code of IAR and Keil, mere labels are function symbols, which the code above runs into.
  while (symbol.size === 0 && !enteredAt(target, symbol.address, caller?.[PC] ?? null)) {
    symbol = target.symbolAt(symbol.address - 1);
    const through = symbol?.kind === 'function' && unwindByPrologue(target, symbol.address, registers);
    if (!symbol || !through) break;
    caller = through;
  }
  return caller;
}

/**
 * The ways to find the caller's registers, the most trusted first. Debug data is sure to hold only at calls: older
 * compilers leave out epilogues, and none describes what inline assembly pushes.
 */
function* candidates(target: Target, frame: Activation): Generator<Registers | null> {
  const described = target.info.callFrameAt(frame.pc);
  const calling = frame.pc !== frame.registers[PC];
  if (!calling && justCalled(target, frame.registers) && target.symbolAt(frame.pc)?.kind !== 'function')
    yield frame.registers.with(PC, frame.registers[LR]);
  if (described && calling) yield described.unwind(frame);
  const analysed = byPrologue(target, frame);
  yield analysed;
  if (described && !calling && !described.bodyOnly) yield described.unwind(frame);
  yield* unwindByEpilogue(target, frame.registers, frame.itState);
  if (described?.bodyOnly && !analysed) yield described.unwind(frame);
}

/** Also sets the frame's CFA, which its variables need even if it has no caller. */
function findCaller(target: Target, frame: Activation): Registers | null {
  for (const caller of candidates(target, frame)) {
    const [sp, pc] = [caller?.[SP] ?? null, caller?.[PC] ?? null];
    if (sp === null || sp < Number(frame.registers[SP])) continue;
    frame.cfa ??= sp;
    if (pc === null) continue;
    const isReturn = frame.exception !== 0 && EXCEPTION_RETURNS.includes(pc);
    const isSelf = sp === frame.registers[SP] && pc - 1 === frame.registers[PC];
    if (!isReturn && (isSelf || !followsCall(target, pc))) continue;
    // A function that never returns may make calls without saving LR.
    if (!isReturn && pc === frame.registers[LR] && byPrologue(target, frame)?.[PC] === null) continue;
    frame.cfa = sp;
    return caller;
  }
  return null;
}

function throughException(target: Target, registers: Registers, handler: number): Activation | null {
  const onProcessStack = registers[PC] === RETURN_TO_PROCESS_STACK;
  const sp = onProcessStack ? target.board.processor.state.stackPointer(true) : Number(registers[SP]);
  const xpsr = target.word(sp + FRAME_BYTES - 4);
  if (xpsr === null) return null;
  // Only a fault stacks a clear Thumb bit.
  if (!(xpsr & XPSR_THUMB) && !isFault(handler)) return null;
  const exception = xpsr & 0x1ff;
  if ((registers[PC] === RETURN_TO_HANDLER) !== (exception !== 0)) return null;
  STACKED.forEach((register, index) => (registers[register] = target.word(sp + 4 * index)));
  const pc = (Number(registers[PC]) & ~1) >>> 0;
  registers[PC] = pc;
  registers[SP] = sp + FRAME_BYTES + (xpsr & XPSR_PADDED ? 4 : 0);
  const itState = ((xpsr >>> 25) & 3) | ((xpsr >>> 8) & 0xfc);
  return activation(target, registers, {
    pc,
    exception,
    interrupted: true,
    itState: itState & 0xf ? itState : 0,
  });
}

/** From the running function outwards, for as long as callers can be found. `callers` stand in for those. */
export function* unwind(target: Target, callers?: readonly Activation[]): Generator<Activation> {
  const cpu = target.board.processor.state;
  const now: Registers = CORE_REGISTER_NAMES.slice(0, PC + 1).map((name) => target.board.readRegister(name));
  let frame: Activation | null = activation(target, now, {
    pc: cpu.pc,
    exception: cpu.exception,
    interrupted: false,
    itState: cpu.r[IT],
  });
  // A handler that has just returned has nothing of its own left on the stack.
  let returning = cpu.returnCode === 0 ? null : now.with(PC, cpu.returnCode >>> 0);
  while (frame) {
    const caller: Registers | null = returning ?? findCaller(target, frame);
    returning = null;
    yield frame;
    if (callers) return yield* callers;
    if (!caller) return;
    const address = Number(caller[PC]);
    if (address >= RETURN_TO_HANDLER) {
      frame = throughException(target, caller, frame.exception);
      continue;
    }
    for (const register of CALL_CLOBBERED) caller[register] = null;
    caller[PC] = address - 1;
    frame = activation(target, caller, {
      pc: address - 2,
      exception: frame.exception,
      interrupted: false,
      itState: 0,
    });
  }
}
