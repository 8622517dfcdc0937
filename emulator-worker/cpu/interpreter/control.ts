// Branches, hints and the special registers.
import { CONTROL_PROCESS_STACK, CONTROL_UNPRIVILEGED } from '../cpu-state';
import { type BranchOp, type Instruction, LR, type SystemOp } from '../decode/instruction';
import { Fault } from '../fault';
import { GE, IT } from '../slots';
import { PRIORITY_MASK } from '../system/nvic';
import type { Machine, Operation } from './machine';

const [MSP, PSP, PRIMASK, BASEPRI, BASEPRI_MAX, FAULTMASK, CONTROL] = [8, 9, 16, 17, 18, 19, 20];
const APSR_BITS = 0xf80f_0000;
const IPSR_BITS = 0x1ff;

function compareAndBranch(machine: Machine, { imm, cycles }: Instruction, taken: boolean): void {
  if (taken) machine.next = imm >>> 0;
  else machine.cpu.cycles -= cycles - 1;
}

function readSpecial({ cpu }: Machine, register: number): number {
  if (register < MSP) return cpu.xpsr & ((register & 4 ? 0 : APSR_BITS) | (register & 1 ? IPSR_BITS : 0));
  if (register === CONTROL) return cpu.control;
  if (!cpu.privileged) return 0;
  if (register === MSP || register === PSP) return cpu.stackPointer(register === PSP);
  if (register === BASEPRI || register === BASEPRI_MAX) return cpu.basepri;
  return register === PRIMASK ? cpu.primask : register === FAULTMASK ? cpu.faultmask : 0;
}

function writeSpecial(machine: Machine, register: number, value: number): void {
  const { cpu } = machine;
  if (!cpu.privileged) return;
  const priority = value & PRIORITY_MASK;
  switch (register) {
    case MSP:
    case PSP:
      cpu.setStackPointer(register === PSP, value);
      break;
    case PRIMASK:
      cpu.primask = value & 1;
      break;
    case BASEPRI:
      cpu.basepri = priority;
      break;
    case BASEPRI_MAX:
      if (priority !== 0 && (cpu.basepri === 0 || priority < cpu.basepri)) cpu.basepri = priority;
      break;
    case FAULTMASK:
      if ((value & 1) === 0 || machine.exceptions.priority > -1) cpu.faultmask = value & 1;
      break;
    case CONTROL:
      if (cpu.exception === 0) cpu.selectStack((value & CONTROL_PROCESS_STACK) !== 0);
      cpu.control = (cpu.control & ~CONTROL_UNPRIVILEGED) | (value & CONTROL_UNPRIVILEGED);
      break;
  }
  machine.unmasked();
}

export const CONTROL_FLOW: Record<BranchOp | SystemOp, Operation> = {
  b(machine, { imm }) {
    machine.next = imm >>> 0;
  },
  bl(machine, { imm }) {
    machine.r[LR] = machine.next | 1;
    machine.next = imm >>> 0;
  },
  bx: (machine, { rm }) => machine.exchange(machine.r[rm]),
  blx(machine, { rm }) {
    const target = machine.r[rm];
    machine.r[LR] = machine.next | 1;
    machine.jump(target);
  },
  cbz: (machine, instruction) => compareAndBranch(machine, instruction, machine.r[instruction.rn] === 0),
  cbnz: (machine, instruction) => compareAndBranch(machine, instruction, machine.r[instruction.rn] !== 0),
  tb(machine, { rn, rm, width }) {
    const { r, port } = machine;
    machine.next = (machine.next + 2 * port.read((r[rn] + r[rm] * width) >>> 0, width)) >>> 0;
  },
  it({ r }, { imm }) {
    r[IT] = imm;
  },
  nop() {},

  mrs(machine, { rd, imm }) {
    machine.r[rd] = readSpecial(machine, imm);
  },
  msr(machine, { rn, imm, variant }) {
    const { r, cpu } = machine;
    if (imm >= MSP) return writeSpecial(machine, imm, r[rn]);
    if (imm & 4) return;
    if (variant & 2) cpu.setFlags(r[rn]);
    if (variant & 1) r[GE] = (r[rn] >>> 16) & 0xf;
  },
  cps(machine, { imm, variant }) {
    if (variant & 2) writeSpecial(machine, PRIMASK, imm);
    if (variant & 1) writeSpecial(machine, FAULTMASK, imm);
  },
  svc: ({ exceptions }) => exceptions.supervisorCall(),
  bkpt: (machine, { imm }) => machine.breakpoint(imm),
  wfi: (machine) => machine.wait('wfi'),
  wfe(machine) {
    if (machine.cpu.event) machine.cpu.event = false;
    else machine.wait('wfe');
  },
  sev({ cpu }) {
    cpu.event = true;
  },
  udf() {
    throw new Fault('UNDEFINSTR');
  },
  coprocessor() {
    throw new Fault('NOCP');
  },
};
