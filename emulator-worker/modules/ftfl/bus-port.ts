// Chapter 28, FTFL: the memories as the bus sees them, and read collisions.
import { BUS_ERROR, type BusTarget, type Context, hex, readBytes } from '../../kernel';
import type { FlashSystem } from './commands';
import { Busy } from './flash-array';
import type { EepromWrite } from './flex-ram';

/** The FMC's cache, which stands between the masters and a busy block. */
export interface FlashCache {
  commandLaunched(): void;
  hits(address: number, bank: 0 | 1): boolean;
}

interface Controller {
  /** Bits of `Busy`. */
  busyBlocks(): number;
  describeJob(): string;
  flagCollision(): void;
  /** False for a bus error. */
  writeFlexRam(address: number, write: EepromWrite): boolean;
}

const RUN_FROM_RAM = 'Launch the command and wait for it from RAM, with interrupts off.';

export class BusPort {
  /** What has been reported of the present job. */
  private readonly reported;

  constructor(
    private readonly context: Context,
    private readonly system: FlashSystem,
    private readonly cache: FlashCache,
    private readonly controller: Controller,
  ) {
    this.reported = context.keep(() => ({ collided: false, cacheHit: false }));
  }

  jobLaunched(): void {
    this.reported.collided = this.reported.cacheHit = false;
    this.cache.commandLaunched();
  }

  programFlashTarget(): BusTarget {
    const { memories, blockSize } = this.system.array;
    const blockOf = (address: number): number => (address < blockSize ? Busy.lowBlock : Busy.highBlock);
    return this.target(0, memories.programFlash, () => Infinity, blockOf);
  }

  flexNvmTarget(start: number): BusTarget {
    const { array } = this.system;
    return this.target(
      start,
      array.memories.flexNvm,
      () => array.dataFlashSize,
      () => Busy.flexNvm,
    );
  }

  flexRamTarget(start: number): BusTarget {
    const { flexRam } = this.system;
    return {
      ...this.target(
        start,
        flexRam.bytes,
        () => flexRam.size,
        () => Busy.flexRam,
      ),
      write: (address, size, value) =>
        this.controller.writeFlexRam(address, { offset: address - start, size, value }),
    };
  }

  /** A read that collides gives the old contents; on a real chip it may give anything. */
  private target(
    start: number,
    bytes: Uint8Array,
    limit: () => number,
    blockOf: (offset: number) => number,
  ): BusTarget {
    const peek = (address: number, size: number): number =>
      address - start < limit() ? readBytes(bytes, address - start, size) : BUS_ERROR;
    return {
      peek,
      read: (address, size) => {
        const block = blockOf(address - start);
        if (this.controller.busyBlocks() & block) {
          if (this.cache.hits(address, block === Busy.lowBlock ? 0 : 1)) this.reportCacheHit(address);
          else this.collide(address);
        }
        return peek(address, size);
      },
      write: () => false,
    };
  }

  private reportCacheHit(address: number): void {
    if (this.reported.cacheHit) return;
    this.reported.cacheHit = true;
    this.context.report(
      'flash-collision',
      `${hex(address)} was read while ${this.controller.describeJob()} kept its block busy. The flash cache held it, so ` +
        `RDCOLERR stays clear, but an interrupt or another build can miss the cache. ${RUN_FROM_RAM}`,
    );
  }

  private collide(address: number): void {
    this.controller.flagCollision();
    if (this.reported.collided) return;
    this.reported.collided = true;
    const cure =
      address < this.system.array.memories.programFlash.length
        ? RUN_FROM_RAM
        : 'Wait for FTFL_FSTAT[CCIF] first.';
    this.context.report(
      'flash-collision',
      `${hex(address)} was read while ${this.controller.describeJob()} kept its block busy. ` +
        `A real chip may return anything, or fault. ${cure}`,
    );
  }
}
