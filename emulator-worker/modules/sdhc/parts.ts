// Chapter 46, SDHC: what its parts share.
import type { Clock, InterruptLine, PinSignal, Registers } from '../../kernel';
import type { SdLine } from '../../protocols/sd/channel';
import type { SDHC_LAYOUT } from '../layouts/sdhc.generated';

export type SdhcRegisters = Registers<typeof SDHC_LAYOUT>;
export type SdhcFlag = keyof typeof SDHC_LAYOUT.IRQSTAT.fields;

/** Words in memory. */
export interface SdhcBus {
  /** BUS_ERROR if it fails. */
  read(address: number): number;
  write(address: number, value: number): boolean;
}

export interface SdhcWiring {
  /** As SIM_SOPT2[SDHCSRC] picks it. */
  readonly clock: Clock;
  readonly dclk: PinSignal;
  readonly cmd: PinSignal;
  readonly data: readonly PinSignal[];
  readonly bus: SdhcBus;
  readonly irq: InterruptLine;
}

/** The module, as its command and data agents see it. */
export interface SdhcCore {
  readonly registers: SdhcRegisters;
  /** Ticks at each edge of the SD clock. */
  readonly edges: Clock;
  raise(...flags: SdhcFlag[]): void;
  /** An event has changed an agent's state. */
  update(): void;
}

export function lineOf(signal: PinSignal): SdLine {
  return {
    level: () => signal.level,
    wave: () => signal.net?.wave ?? null,
    drive: (value) => signal.drive(value),
    onChange(listener) {
      signal.muxChanged.on(listener);
      for (const route of signal.routes) route.net.whileSensed(() => route.selected() && listener());
    },
  };
}
