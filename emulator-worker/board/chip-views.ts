// What the layers above the board see of the chip.
import type { Conversion } from '../chip/analog';
import type { Chip } from '../chip/chip';
import type { PowerMode } from '../chip/power-state';
import type { ResetCause, ResetSequencer } from '../chip/reset-sequencer';
import type { Core } from '../cpu';
import type { UartConsole } from '../modules/uart-console';

/** The core as debug tools need it: to look at, to listen to and to halt. */
export type Processor = Pick<
  Core,
  | 'state'
  | 'nvic'
  | 'hooks'
  | 'engine'
  | 'cycles'
  | 'time'
  | 'instructions'
  | 'sleeping'
  | 'interrupted'
  | 'translated'
  | 'instructionAt'
  | 'handlerOf'
  | 'halt'
>;

export type UartState = Pick<UartConsole, 'baud' | 'waiting' | 'receiverOn' | 'transmitterOn'>;

export type Resets = Pick<ResetSequencer, 'count' | 'happened' | 'released'>;

export interface ChipStatus {
  packageName: string;
  crystalHz: number | null;
  coreHz: number;
  powerMode: PowerMode;
  lastReset: { cause: ResetCause; count: number };
  supplyVolts: number;
  /** Each pin's latest. */
  conversions: Record<string, Conversion>;
}

export function chipStatus({ fabric, resets, system, analog }: Chip): ChipStatus {
  return {
    packageName: fabric.part.packageName,
    crystalHz: system.crystalHz,
    coreHz: fabric.clocks.core.hz,
    powerMode: fabric.power.mode,
    lastReset: { cause: resets.log[resets.log.length - 1].cause, count: resets.count },
    supplyVolts: fabric.pins.net('VDD').volts,
    conversions: Object.fromEntries(analog.lastConversions()),
  };
}
