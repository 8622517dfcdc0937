// Loads and stores. No register changes until every access has succeeded, so a faulted one can run again.
import { countBits, type Instruction, type MemoryOp, NONE, PC } from '../decode/instruction';
import { extend } from './arithmetic';
import type { Machine, Operation } from './machine';

/** Scratch space within one instruction. */
const loaded = new Int32Array(16);

function offsetAddress(r: Int32Array, { rn, rm, imm, amount }: Instruction): number {
  return ((rn === NONE ? 0 : r[rn]) + (rm === NONE ? imm : r[rm] << amount)) >>> 0;
}

function accessAddress(r: Int32Array, instruction: Instruction): number {
  return instruction.preIndexed ? offsetAddress(r, instruction) : r[instruction.rn] >>> 0;
}

function writeBack(r: Int32Array, instruction: Instruction): void {
  if (instruction.writeBack) r[instruction.rn] += instruction.imm;
}

function alignedAddress({ r, port }: Machine, instruction: Instruction): number {
  const address = accessAddress(r, instruction);
  port.requireAligned(address, instruction.width);
  return address;
}

/** `preIndexed` means "decrement before" here. */
function blockAddress({ r, port }: Machine, { rn, imm, preIndexed }: Instruction): number {
  const address = (r[rn] - (preIndexed ? 4 * countBits(imm) : 0)) >>> 0;
  port.requireAligned(address, 4);
  return address;
}

function writeBackBlock(r: Int32Array, instruction: Instruction): void {
  if (instruction.writeBack)
    r[instruction.rn] += (instruction.preIndexed ? -4 : 4) * countBits(instruction.imm);
}

/** The bytes that a plain load or store is about to reach. Null for any other instruction. */
export function reachOf(r: Int32Array, instruction: Instruction): { address: number; length: number } | null {
  const { op, rn, imm, width, preIndexed } = instruction;
  if (op === 'ldr' || op === 'str') return { address: accessAddress(r, instruction), length: width };
  if (op === 'ldrd' || op === 'strd') return { address: accessAddress(r, instruction), length: 8 };
  if (op !== 'ldm' && op !== 'stm') return null;
  const length = 4 * countBits(imm);
  return { address: (r[rn] - (preIndexed ? length : 0)) >>> 0, length };
}

export const TRANSFERS: Record<MemoryOp, Operation> = {
  ldr(machine, instruction) {
    const { r, port } = machine;
    const { rd, width } = instruction;
    port.demoted = instruction.unprivileged;
    const value = port.read(accessAddress(r, instruction), width);
    port.demoted = false;
    writeBack(r, instruction);
    if (rd === PC) machine.exchange(value);
    else r[rd] = instruction.signed ? extend(value, 8 * width, true) : value;
  },
  str({ r, port }, instruction) {
    port.demoted = instruction.unprivileged;
    port.write(accessAddress(r, instruction), instruction.width, r[instruction.rd]);
    port.demoted = false;
    writeBack(r, instruction);
  },
  ldrd(machine, instruction) {
    const { r, port } = machine;
    const address = alignedAddress(machine, instruction);
    const [first, second] = [port.read(address, 4), port.read((address + 4) >>> 0, 4)];
    writeBack(r, instruction);
    r[instruction.rd] = first;
    r[instruction.ra] = second;
  },
  strd(machine, instruction) {
    const { r, port } = machine;
    const address = alignedAddress(machine, instruction);
    port.write(address, 4, r[instruction.rd]);
    port.write((address + 4) >>> 0, 4, r[instruction.ra]);
    writeBack(r, instruction);
  },
  ldm(machine, instruction) {
    const { r, port } = machine;
    const list = instruction.imm;
    let address = blockAddress(machine, instruction);
    for (let register = 0; list >> register !== 0; register++) {
      if (((list >> register) & 1) === 0) continue;
      loaded[register] = port.read(address, 4);
      address = (address + 4) >>> 0;
    }
    writeBackBlock(r, instruction);
    for (let register = 0; register < PC; register++)
      if ((list >> register) & 1) r[register] = loaded[register];
    if (list >> PC) machine.exchange(loaded[PC]);
  },
  stm(machine, instruction) {
    const { r, port } = machine;
    const list = instruction.imm;
    let address = blockAddress(machine, instruction);
    for (let register = 0; list >> register !== 0; register++) {
      if (((list >> register) & 1) === 0) continue;
      port.write(address, 4, r[register]);
      address = (address + 4) >>> 0;
    }
    writeBackBlock(r, instruction);
  },
  // The Cortex-M4's monitor holds no address.
  ldrex(machine, instruction) {
    machine.r[instruction.rd] = machine.port.read(alignedAddress(machine, instruction), instruction.width);
    machine.cpu.exclusive = true;
  },
  strex(machine, instruction) {
    const { r, cpu, port } = machine;
    const address = alignedAddress(machine, instruction);
    if (cpu.exclusive) port.write(address, instruction.width, r[instruction.rd]);
    r[instruction.ra] = cpu.exclusive ? 0 : 1;
    cpu.exclusive = false;
  },
  clrex({ cpu }) {
    cpu.exclusive = false;
  },
};
