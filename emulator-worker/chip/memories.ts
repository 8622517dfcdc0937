import { CoreMemory, type EngineName } from '../cpu';
import { type AddressSpace, hex, type Kernel } from '../kernel';
import { FLEX_NVM_START, FLEX_RAM_START, type Part, sramStart } from '../parts';

const ERASED = 0xff;

/** The chip's flash and RAM. SRAM is on the bus; the rest is reached through the FMC. */
export class Memories {
  /** Program flash and SRAM, which the core reaches without the bus. */
  readonly main: CoreMemory;
  readonly flexNvm: Uint8Array;
  readonly flexRam: Uint8Array;
  /** Snapshots share one copy of the FlexNVM until it is programmed. */
  private savedFlexNvm: Uint8Array | null = null;

  constructor(kernel: Kernel, bus: AddressSpace, part: Part, engine: EngineName) {
    const { flashSize, flexNvmSize, sramSize } = part;
    this.main = new CoreMemory({ flashSize, ramStart: sramStart(part), ramSize: sramSize }, engine);
    this.main.flash.fill(ERASED);
    this.flexNvm = new Uint8Array(flexNvmSize).fill(ERASED);
    this.flexRam = new Uint8Array(part.flexRamSize);
    bus.map(sramStart(part), sramSize, this.main.ramTarget);
    kernel.store.add('main memory', this.main);
    kernel.store.add('flex memory', {
      save: () => ({ nvm: (this.savedFlexNvm ??= this.flexNvm.slice()), ram: this.flexRam.slice() }),
      restore: ({ nvm, ram }) => {
        if (nvm !== this.savedFlexNvm) this.flexNvm.set(nvm);
        this.savedFlexNvm = nvm;
        this.flexRam.set(ram);
      },
    });
  }

  /** Call it after writing straight into `flexNvm`. */
  flexNvmChanged(): void {
    this.savedFlexNvm = null;
  }

  /** Puts bytes in place as a programmer does, whether in flash or in RAM. */
  program(address: number, data: Uint8Array): void {
    const areas: [start: number, bytes: Uint8Array][] = [
      [0, this.main.flash],
      [FLEX_NVM_START, this.flexNvm],
      [FLEX_RAM_START, this.flexRam],
      [this.main.ramStart, this.main.ram],
    ];
    const area = areas.find(
      ([start, bytes]) => address >= start && address + data.length <= start + bytes.length,
    );
    if (!area) throw new RangeError(`The chip has no memory for ${data.length} bytes at ${hex(address)}`);
    area[1].set(data, address - area[0]);
    if (area[1] === this.flexNvm) this.flexNvmChanged();
    else if (area[1] !== this.flexRam) this.main.changed(address, data.length);
  }

  isRam(address: number): boolean {
    return address >= FLEX_RAM_START;
  }

  /** SRAM's contents after power-on are unknown on a real chip. Here they are zero. */
  losePower(): void {
    this.program(this.main.ramStart, new Uint8Array(this.main.ram.length));
    this.flexRam.fill(0);
  }
}
