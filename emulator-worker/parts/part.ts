// What a descriptor says of a part. `chip/` builds a chip from this, and from nothing else.

/** One module of a part. */
export interface Instance {
  readonly base: number;
  /** The bit of the SIM that clocks it. Without one it always has its clock. */
  readonly gate?: readonly [register: `SCGC${1 | 2 | 3 | 4 | 5 | 6 | 7}`, field: string];
  /** A UART's clock. Default `bus`. */
  readonly clock?: 'core' | 'bus';
  /** Of a UART. Default 1. */
  readonly fifoDepth?: number;
  /** The chip selects of an SPI. Default 1. */
  readonly selects?: number;
}

export interface PackagePin {
  readonly number: number;
  /** Its ball on the same die's MAPBGA, if it has one. */
  readonly ball: string | null;
  /** `PTA4`, or for other pins the first function's name. Supply pins share their names. */
  readonly name: string;
  readonly kind: 'port' | 'analog' | 'supply' | 'reset';
  /** For each MUX value, the names that the pin then has. */
  readonly functions: readonly (readonly string[])[];
}

export interface Part {
  readonly name: string;
  /** The mask revision, which decides the modules' registers: see chip/revisions.ts. */
  readonly revision: 1 | 2;
  /** The name of the vendor's header file. */
  readonly header: string;
  readonly flashSize: number;
  readonly flexNvmSize: number;
  readonly flexRamSize: number;
  readonly sramSize: number;
  /** What the SIM's identification registers read. */
  readonly sim: {
    readonly SDID: number;
    readonly FCFG1: number;
    readonly FCFG2: number;
    readonly SOPT1: number;
  };
  /** The limits of the clocks in run mode. */
  readonly maxHz: Readonly<Record<'core' | 'bus' | 'flexBus' | 'flash', number>>;
  /** By the names of the vendor's SVD. The instances of a kind are numbered from 0, with no gap. */
  readonly instances: Readonly<Record<string, Instance>>;
  /** IRQ numbers, by the names of the vendor's header. */
  readonly interrupts: Readonly<Record<string, number>>;
  /** The NVIC's inputs, unused ones included. */
  readonly interruptCount: number;
  /** The DMA multiplexer's sources from 0: a request such as `UART0 rx`, `always`, or null for none. */
  readonly dmaSlots: readonly (string | null)[];
  /** Such as `144 LQFP`. */
  readonly packageName: string;
  /** From pin 1. */
  readonly pins: readonly PackagePin[];
}
