import { TestChip } from '../../chip/testing/test-chip';
import type { EngineName } from '../core-memory';

export const ENGINES = ['interpreter', 'translator'] as const;

export const CODE = 0x1000;
export const HANDLER = 0x2000;
export const DATA = 0x2000_0100;
export const STACK = 0x2000_1000;
const VECTORS = 0x800;

export const [SYST_CSR, SYST_RVR, SYST_CVR] = [0xe000_e010, 0xe000_e014, 0xe000_e018];
export const [VTOR, AIRCR, CFSR, HFSR, BFAR] = [
  0xe000_ed08, 0xe000_ed0c, 0xe000_ed28, 0xe000_ed2c, 0xe000_ed38,
];
export const [DEMCR, DWT_CTRL, DWT_CYCCNT] = [0xe000_edfc, 0xe000_1000, 0xe000_1004];

/** Unified assembler syntax, and the half-words that it stands for. */
const OPCODES = {
  nop: [0xbf00],
  wfi: [0xbf30],
  udf: [0xde00],
  svc: [0xdf00],
  'bkpt 0xab': [0xbeab],
  'cpsid f': [0xb671],
  'bx lr': [0x4770],
  'b .': [0xe7fe],
  'b .+2': [0xe7ff],
  'b .-2': [0xe7fd],
  'b .-14': [0xe7f7],
  'bne .-2': [0xd1fd],
  'bne .-4': [0xd1fc],
  'beq .-4': [0xd0fc],
  'beq .+2': [0xd0ff],
  'bpl .-4': [0xd5fc],
  'bl .+4': [0xf000, 0xf800],
  'it eq': [0xbf08],
  'adds r2, #1': [0x3201],
  'subs r0, #1': [0x3801],
  'cmp r0, #0': [0x2800],
  'lsls r0, r0, #15': [0x03c0],
  'muls r0, r2': [0x4350],
  'umull r0, r3, r0, r2': [0xfba0, 0x0302],
  'udiv r0, r0, r2': [0xfbb0, 0xf0f2],
  'ldr r0, [r1]': [0x6808],
  'ldr r2, [r1]': [0x680a],
  'ldrh r0, [r1]': [0x8808],
  'ldrb r0, [r1]': [0x7808],
  'str r0, [r1]': [0x6008],
  'strb r0, [r1]': [0x7008],
  'ldrd r2, r3, [r1]': [0xe9d1, 0x2300],
  'push {r0-r3}': [0xb40f],
  'pop {r0-r3}': [0xbc0f],
};

/** An instruction by its text, or a half-word. */
export type Code = readonly (keyof typeof OPCODES | number)[];

/** A chip on which a test starts short programs. Every exception goes to `HANDLER`, which at first is a WFI. */
export class TestCore extends TestChip {
  readonly core = this.chip.core;
  readonly cpu = this.core.state;
  /** The cycle at which the program began, and the instructions that came before it. */
  private before = { cycles: 0, instructions: 0 };

  constructor(engine: EngineName) {
    super({ engine });
    if (engine === 'translator') this.core.translateEagerly();
    this.runTicks(this.clocks.core, 10);
    this.put(VECTORS, new Uint32Array(120).fill(HANDLER | 1));
    this.poke(VTOR, VECTORS);
    this.load(HANDLER, ['wfi']);
  }

  get cycles() {
    return this.cpu.cycles - this.before.cycles;
  }

  get instructions() {
    return this.cpu.instructions - this.before.instructions;
  }

  get codes() {
    return this.diagnostics.map(({ code }) => code);
  }

  get resetCauses() {
    return this.chip.resets.log.map(({ cause }) => cause);
  }

  put(address: number, data: Uint8Array | Uint16Array | Uint32Array) {
    this.chip.fabric.memories.program(address, new Uint8Array(data.buffer));
  }

  load(address: number, code: Code) {
    this.put(
      address,
      Uint16Array.from(code.flatMap((item) => (typeof item === 'number' ? item : OPCODES[item]))),
    );
  }

  peek(address: number) {
    return this.chip.fabric.bus.peek(address, 4);
  }

  poke(address: number, value: number) {
    this.chip.fabric.bus.write(address, 4, value);
  }

  /** The program begins at the next tick, with R0 and up as given. A WFI follows it. */
  start(code: Code, registers: number[] = []) {
    const { cpu } = this;
    this.load(CODE, [...code, 'wfi']);
    cpu.r.set(registers);
    cpu.r[13] = STACK;
    Object.assign(cpu, { pc: CODE, activity: 'running', cycles: this.clocks.core.ticks + 1 });
    this.before = { cycles: cpu.cycles, instructions: cpu.instructions };
    return this;
  }

  runCycles(cycles: number) {
    this.runTicks(this.clocks.core, cycles);
    return this;
  }

  execute(code: Code, registers: number[] = []) {
    return this.start(code, registers).runCycles(10_000);
  }

  startSysTick(period: number, interrupt: boolean) {
    this.poke(SYST_RVR, period - 1);
    this.poke(SYST_CVR, 0);
    this.poke(SYST_CSR, interrupt ? 7 : 5);
  }
}
