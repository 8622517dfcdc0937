// The documents that tell GDB of the core's registers and of the part's memories.
import { CORE_REGISTER_NAMES, type CoreRegisterName } from '../../cpu';
import { hexDigits } from '../../kernel';
import { memoriesOf, type MemoryRange, type Part } from '../../parts';

const SECTOR_BYTES = 2048;
const ADDRESS_SPACE = 2 ** 32;

const TYPES: Partial<Record<CoreRegisterName, string>> = {
  sp: 'data_ptr',
  pc: 'code_ptr',
  msp: 'data_ptr',
  psp: 'data_ptr',
};

function feature(name: string, registers: readonly CoreRegisterName[], group: string): string {
  const lines = registers.map(
    (register) =>
      `<reg name="${register}" bitsize="32" regnum="${CORE_REGISTER_NAMES.indexOf(register)}" ` +
      `type="${TYPES[register] ?? 'int'}" group="${group}"/>`,
  );
  return `<feature name="org.gnu.gdb.arm.${name}">${lines.join('')}</feature>`;
}

export function targetDescription(): string {
  const firstSystem = CORE_REGISTER_NAMES.indexOf('msp');
  return [
    '<?xml version="1.0"?><!DOCTYPE target SYSTEM "gdb-target.dtd">',
    '<target version="1.0"><architecture>arm</architecture><osabi>none</osabi>',
    feature('m-profile', CORE_REGISTER_NAMES.slice(0, firstSystem), 'general'),
    feature('m-system', CORE_REGISTER_NAMES.slice(firstSystem), 'system'),
    '</target>',
  ].join('');
}

export function flashOf(part: Part): MemoryRange[] {
  return memoriesOf(part).filter(({ kind }) => kind === 'flash');
}

/** GDB refuses addresses that the map leaves out, so all that is not flash counts as RAM, and the bus decides. */
export function memoryMap(part: Part): string {
  const region = (type: string, start: number, end: number, content = ''): string =>
    `<memory type="${type}" start="0x${hexDigits(start)}" length="0x${hexDigits(end - start)}">${content}</memory>`;
  const regions = flashOf(part).flatMap(({ start, size }, index, all) => [
    region('flash', start, start + size, `<property name="blocksize">${SECTOR_BYTES}</property>`),
    region('ram', start + size, all[index + 1]?.start ?? ADDRESS_SPACE),
  ]);
  return `<?xml version="1.0"?><memory-map>${regions.join('')}</memory-map>`;
}
