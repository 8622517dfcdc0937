// interrupt-storm and unhandled-interrupt.
import type { Chip } from '../chip/chip';
import { exceptionNames } from '../chip/names';
import { exceptionName, FIRST_IRQ, isFault } from '../cpu';
import { ALWAYS, type Instruction, NONE, PC, SP, writesPc } from '../cpu/decode/instruction';
import { type Context, type DiagnosticCode, HERE, type Timer } from '../kernel';
import { Irqc } from '../modules/port/pad';
import type { Part } from '../parts';
import type { Program } from './program';

/** Far more than a FIFO or a port has requests to serve one by one. */
const STORM_RETURNS = 1000;
/** A handler that this many vectors share is a default one. */
const SHARING_VECTORS = 8;
const DEFAULT_HANDLER_SECONDS = 0.5;
const MAX_PREAMBLE = 12;

const SYSTEM_HANDLERS: Partial<Record<string, string>> = { SVCall: 'SVC', DebugMonitor: 'DebugMon' };

/** How to withdraw each request, by the interrupt's name. */
const CURES: readonly [RegExp, string][] = [
  [/^PIT(\d)$/, 'Write 1 to PIT_TFLG$1[TIF]'],
  [/^(PORT.)$/, "Write 1 to the pin's flag in $1_ISFR"],
  [/^(FTM\d)$/, 'Read $1_SC[TOF] or $1_CnSC[CHF], then write 0 to it'],
  [/^LPTimer$/, 'Write 1 to LPTMR0_CSR[TCF]'],
  [/^(UART\d)_RX_TX$/, 'Read $1_S1 and then $1_D, or with nothing to send clear $1_C2[TIE] and [TCIE]'],
  [/^(UART\d)_ERR$/, 'Read $1_S1 and then $1_D'],
  [/^(ADC\d)$/, 'Read $1_Rn to clear $1_SC1n[COCO]'],
  [/^DMA(\d+)$/, 'Write $1 to DMA_CINT'],
  [/^DMA_Error$/, "Write the channel's number to DMA_CERR"],
  [/^(I2C\d)$/, 'Write 1 to $1_S[IICIF]'],
  [/^(SPI\d)$/, 'Write 1 to the flag in $1_SR, or clear its enable in $1_RSER'],
  [/^(CMP\d)$/, 'Write 1 to $1_SCR[CFR] and [CFF]'],
  [/^(CAN\d)_ORed.*/, "Write 1 to the buffer's flag in $1_IFLAG1"],
  [/^PDB0$/, 'Write 0 to PDB0_SC[PDBIF]'],
  [/^RTC$/, 'Write RTC_TAR or RTC_TSR, or clear the enable in RTC_IER'],
  [/^FTFL$/, 'Clear FTFL_FCNFG[CCIE]'],
  [/^.*$/, "Clear the module's flag, or its interrupt enable,"],
];

export function titleOf(part: Part, exception: number): string {
  const name = exception < FIRST_IRQ ? null : exceptionNames(part).get(exception);
  return name ? `${name} (${exceptionName(exception)})` : exceptionName(exception);
}

function handlerAdvice(part: Part, exception: number): string {
  const name = exceptionNames(part).get(exception);
  if (!name) return 'No module of this chip has that IRQ: check the number.';
  const handler = exception < FIRST_IRQ ? `${SYSTEM_HANDLERS[name] ?? name}_Handler` : `${name}_IRQHandler`;
  return `Define the handler that vector ${exception} names, usually ${handler} (in C++ with extern "C"), or do not enable it.`;
}

/** True if the code goes straight into a loop, having changed nothing but its registers and its stack. */
function isDeadEnd({ core, fabric }: Chip, start: number): boolean {
  const seen = new Set<number>();
  let [address, literal]: [number, Instruction | null] = [start, null];
  while (seen.size < MAX_PREAMBLE) {
    if (seen.has(address)) return true;
    seen.add(address);
    const instruction = core.instructionAt(address);
    if (!instruction || instruction.condition !== ALWAYS || writesPc(instruction)) return false;
    const { op, rn, rm, rd, imm, size } = instruction;
    if (op === 'b' || op === 'bl') address = imm >>> 0;
    else if (op === 'bx' && literal?.rd === rm) address = (fabric.bus.peek(literal.imm >>> 0, 4) & ~1) >>> 0;
    else if (op === 'ldr' && rn === NONE && rd !== PC) [address, literal] = [address + size, instruction];
    else if (['nop', 'mov', 'add', 'sub', 'mrs', 'cps', 'wfi'].includes(op) || (op === 'stm' && rn === SP))
      address += size;
    else return false;
  }
  return false;
}

export class InterruptMonitor {
  private readonly chip: Chip;
  private readonly state;
  private readonly reportTimer: Timer;

  constructor(context: Context, { chip }: Program) {
    const { nvic, hooks, state: cpu } = chip.core;
    this.chip = chip;
    const state = (this.state = context.keep(() => ({
      /** By exception: the handler that has been found to do something. */
      checked: new Uint32Array(nvic.exceptionCount),
      /** By exception: the cycle at which its handler began, or infinity once it has been reported. */
      enteredAt: new Float64Array(nvic.exceptionCount),
      unservedReturns: new Uint16Array(nvic.exceptionCount),
      findings: [] as [code: DiagnosticCode, message: string, pc: number][],
    })));
    this.reportTimer = context.timer('report', () => {
      for (const finding of state.findings.splice(0)) context.report(...finding);
    });
    hooks.entered.on((exception) => {
      state.enteredAt[exception] = cpu.cycles;
      if (state.checked[exception] === cpu.pc) return;
      if (isDeadEnd(chip, cpu.pc)) this.reportUnhandled(exception);
      else state.checked[exception] = cpu.pc;
    });
    hooks.leaving.on((exception) => {
      // A request that fell and rose again meanwhile is pending already.
      if (!nvic.is('asserted', exception) || nvic.is('pending', exception) || !nvic.is('enabled', exception))
        state.unservedReturns[exception] = 0;
      else if (++state.unservedReturns[exception] === STORM_RETURNS) this.reportStorm(exception);
    });
  }

  /** Finds a default handler that does some work before or in its endless loop. */
  look(): void {
    const { core, fabric } = this.chip;
    const { exception, cycles } = core.state;
    const spent = cycles - this.state.enteredAt[exception];
    if (exception === 0 || !(spent > DEFAULT_HANDLER_SECONDS * fabric.clocks.core.hz)) return;
    const vectors = Array.from({ length: core.nvic.exceptionCount }, (_, each) => core.handlerOf(each));
    if (vectors.filter((vector) => vector === vectors[exception]).length >= SHARING_VECTORS)
      this.reportUnhandled(exception);
  }

  /** Virtual time lags behind the core on exception entry and return, so the report waits until it has caught up. */
  private report(code: DiagnosticCode, message: string): void {
    const { core, fabric } = this.chip;
    this.state.findings.push([code, message, core.state.pc]);
    this.reportTimer.at(fabric.clocks.core, core.state.cycles);
  }

  private reportUnhandled(exception: number): void {
    const { part } = this.chip.fabric;
    this.state.enteredAt[exception] = Infinity;
    // A fault has had its own diagnostic.
    if (isFault(exception)) return;
    this.report(
      'unhandled-interrupt',
      `${titleOf(part, exception)} was taken, and its handler${HERE} never returns. ${handlerAdvice(part, exception)}`,
    );
  }

  private reportStorm(exception: number): void {
    const { part } = this.chip.fabric;
    const name = (exception >= FIRST_IRQ && exceptionNames(part).get(exception)) || '';
    this.state.unservedReturns[exception] = 0;
    if (this.heldByLevel(name)) return;
    const [pattern, cure] = CURES.find(([pattern]) => pattern.test(name)) as (typeof CURES)[number];
    this.report(
      'interrupt-storm',
      `The handler of ${titleOf(part, exception)} returned${HERE} ${STORM_RETURNS} times in a row with its flag still set, ` +
        `so less urgent code cannot run. ${name.replace(pattern, cure)} in the handler.`,
    );
  }

  /** No handler can clear a level-sensitive pin's flag while the level lasts. */
  private heldByLevel(interrupt: string): boolean {
    if (!interrupt.startsWith('PORT')) return false;
    return [...this.chip.pads].some(
      ([pin, { pcr, input }]) => pin[2] === interrupt[4] && pcr.IRQC === (input ? Irqc.High : Irqc.Low),
    );
  }
}
