// uninitialized-read.
import type { BootImage } from '../chip/reset-sequencer';
import { type Instruction, PC } from '../cpu/decode/instruction';
import { type BusAccessRecord, BusMaster, type Context, HERE, hex } from '../kernel';
import type { Program } from './program';

const COPY_FUNCTION = /mem(cpy|move)/i;
/** How many instructions after a load may show that it only moves bits along. */
const LOOK_AHEAD = 12;
const SETS_BITS = ['bfi', 'orr', 'bic'];

export class UninitializedMonitor {
  /** One for each byte of SRAM that has been written since power-on. */
  private readonly written: Uint8Array;
  private readonly ramStart: number;
  private readonly copyFunctions;

  constructor(
    private readonly context: Context,
    private readonly program: Program,
    image: BootImage,
  ) {
    const { core, fabric, resets } = program.chip;
    const { ramStart, ramSize } = fabric.memories.main;
    this.ramStart = ramStart;
    this.written = context.keep(() => ({ bytes: new Uint8Array(ramSize) }), 'never').bytes;
    this.copyFunctions = program.firmware.symbols.filter(({ name }) => COPY_FUNCTION.test(name));
    const powerOn = (): void => {
      this.written.fill(0);
      for (const { address, data } of image.segments) this.markWritten(address, data.length);
    };
    powerOn();
    resets.happened.on((cause) => cause === 'power-on' && powerOn());
    core.hooks.watch({ address: ramStart, length: ramSize, kind: 'access' }, (access) => this.check(access));
  }

  markWritten(address: number, length: number): void {
    const offset = address - this.ramStart;
    if (offset >= 0) this.written.fill(1, offset, offset + length);
  }

  private check({ address, size, write, master }: BusAccessRecord): void {
    if (write) return this.markWritten(address, size);
    // A word that is partly written is most often a structure with padding.
    if (master !== BusMaster.Core || this.anyWritten(address, size)) return;
    const { core } = this.program.chip;
    const load = core.instructionAt(core.state.pc);
    if (!load || !this.usesValue(load, address)) return;
    this.context.report(
      'uninitialized-read',
      `${hex(address)} was read${HERE} before anything was written there. ` +
        'On a real chip it holds any value after power-on. Give it a value first.',
    );
  }

  private anyWritten(address: number, size: number): boolean {
    const offset = address - this.ramStart;
    for (let byte = 0; byte < size; byte++) if (this.written[offset + byte]) return true;
    return false;
  }

  /** False for pops, unstacking, block copies, and the read that is part of setting a bit field. */
  private usesValue(load: Instruction, address: number): boolean {
    const { op, rd, writeBack } = load;
    if (op === 'ldrd' ? this.anyWritten(address - 4, 12) : (op !== 'ldr' && op !== 'ldrex') || rd === PC)
      return false;
    if (this.copyFunctions.some(({ address, size }) => (load.address - address) >>> 0 < size)) return false;
    let next: Instruction | null = load;
    for (let count = 0; count < LOOK_AHEAD && next; count++) {
      next = this.program.chip.core.instructionAt(next.address + next.size);
      if (!next || ![next.rd, next.rn, next.rm].includes(rd)) continue;
      if (next.op === 'str') return !(next.rd === rd && writeBack && next.writeBack);
      return !(SETS_BITS.includes(next.op) && (next.op === 'bfi' ? next.rd : next.rn) === rd);
    }
    return true;
  }
}
