// Memory as a debugger reaches it.
import type { Chip } from '../chip/chip';
import { BUS_ERROR, BusMaster, readBytes, writeBytes } from '../kernel';
import { memoriesOf } from '../parts';
import { BoardError } from './errors';

/** A range as the widest aligned accesses that fit. */
function* accesses(address: number, length: number): Generator<[offset: number, size: number]> {
  for (let offset = 0; offset < length;) {
    const size = [4, 2].find((wide) => (address + offset) % wide === 0 && length - offset >= wide) ?? 1;
    yield [offset, size];
    offset += size;
  }
}

/** Stops short where the chip has nothing. */
export function peekMemory({ fabric }: Chip, address: number, length: number): Uint8Array {
  const bytes = new Uint8Array(length);
  for (const [offset, size] of accesses(address, length)) {
    const value = fabric.bus.peek(address + offset, size);
    if (value === BUS_ERROR) return bytes.slice(0, offset);
    writeBytes(bytes, offset, size, value);
  }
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
  for (const [offset, size] of accesses(address, bytes.length))
    bus.write(address + offset, size, readBytes(bytes, offset, size));
  bus.master = BusMaster.Core;
}
