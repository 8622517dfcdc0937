// Puts the firmware's own names into a diagnostic.
import { disassemble } from '../cpu/disassembler';
import { baseName } from '../firmware/format';
import { BusMaster, type Diagnostic, HERE, hex, INSTRUCTION, type SourcePlace } from '../kernel';
import { type Program, registerName, shortName } from './program';

/** An address, or a marker. */
const TO_FILL_IN = /0x[\dA-F]{8}\b|\{\w+\}/g;

function placeOf(program: Program, pc: number): SourcePlace {
  const { debugInfo } = program;
  const [row, scope] = [debugInfo?.lineAt(pc), debugInfo?.functionAt(pc)];
  const name = scope?.inlined[0]?.name ?? scope?.name ?? program.symbolAt(pc)?.name;
  return { ...(name && { function: shortName(name) }), ...(row?.line && { file: row.file, line: row.line }) };
}

function nameAt(program: Program, address: number): string | null {
  const symbol = program.symbolAt(address);
  if (!symbol) return registerName(program.chip, address);
  return `${shortName(symbol.name)}${address === symbol.address ? '' : `+${address - symbol.address}`}`;
}

function instructionSentence({ chip }: Program, pc: number): string {
  const instruction = chip.core.instructionAt(pc);
  if (!instruction) return '';
  const { mnemonic, operands } = disassemble(instruction);
  return ` The instruction is "${`${mnemonic} ${operands}`.trim()}".`;
}

export function explain(program: Program, entry: Diagnostic): Diagnostic {
  const { pc, code } = entry;
  const byDebugger = program.chip.fabric.bus.master === BusMaster.Debugger;
  // The image secures the chip, not an instruction.
  const place = code === 'flash-secured' || byDebugger ? {} : placeOf(program, pc);
  const line = place.file && `${shortName(baseName(place.file))}:${place.line}`;
  const here = byDebugger
    ? ' by the debugger'
    : ` at ${line ?? hex(pc)}${place.function ? ` in ${place.function}` : ''}`;
  const addsPlace = !entry.message.includes(HERE) && (line ?? place.function) !== undefined;
  const message = (addsPlace ? `${entry.message} The core was${HERE}.` : entry.message).replace(
    TO_FILL_IN,
    (found) => {
      if (found === HERE) return here;
      if (found === INSTRUCTION) return instructionSentence(program, pc);
      // What another chip has at an address must not get this chip's name.
      // A null pointer does not mean the vector table.
      const name = code === 'wrong-silicon' || Number(found) === 0 ? null : nameAt(program, Number(found));
      return name ? `${found} (${name})` : found;
    },
  );
  return { ...entry, message, ...place };
}
