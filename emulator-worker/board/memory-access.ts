// Memory as a debugger reaches it.
import type { Chip } from '../chip/chip';
import { BUS_ERROR, BusMaster, hex, readBytes, writeBytes } from '../kernel';
import { memoriesOf } from '../parts';
import { BoardError } from './errors';

/** Visits a range in the widest aligned accesses that fit. */
function eachAccess(address: number, length: number, visit: (offset: number, size: number) => void): void {
  for (let offset = 0; offset < length;) {
    const size = [4, 2].find((wide) => (address + offset) % wide === 0 && length - offset >= wide) ?? 1;
    visit(offset, size);
    offset += size;
  }
}

export function readMemory({ fabric }: Chip, address: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  eachAccess(address, length, (offset, size) => {
    const value = fabric.bus.peek(address + offset, size);
    if (value === BUS_ERROR) throw new BoardError(`The chip has nothing at ${hex(address + offset)}.`);
    writeBytes(bytes, offset, size, value);
  });
  return bytes;
}

/** Refuses a debugger's write that the module would not take. */
export function checkClocked({ chip: { fabric } }: { chip: Chip }, address: number): void {
  const bank = fabric.bridge.locate(address)?.bank;
  const [module] = [...fabric.banks].find(([, each]) => each === bank) ?? [];
  const gate = module && fabric.gateOf(module);
  if (gate && !gate.open())
    throw new BoardError(`The clock of ${module} is off, so it takes no write. Set ${gate.name} first.`);
}

export function writeMemory({ fabric }: Chip, address: number, bytes: Uint8Array): void {
  const { bus, memories, part } = fabric;
  const inMemory = memoriesOf(part).some(
    ({ start, size }) => address >= start && address + bytes.length <= start + size,
  );
  if (inMemory) return memories.program(address, bytes);
  bus.master = BusMaster.Debugger;
  eachAccess(address, bytes.length, (offset, size) =>
    bus.write(address + offset, size, readBytes(bytes, offset, size)),
  );
  bus.master = BusMaster.Core;
}
