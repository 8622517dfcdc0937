// What tells the two mask revisions apart. A module learns of its revision from its layout.
import type { ModuleLayout } from '../kernel';
import { REV_2_CHANGES } from '../modules/layouts/rev2.generated';
import type { InstanceName } from './layouts';

export type RevisionNumber = 1 | 2;

/** The feature is in use once all of its fields are set. The first is the one to clear. */
type UnmodelledField = [module: InstanceName, register: string, fields: string[], feature: string];

export interface Revision {
  /** The modules whose layout is not that of `LAYOUTS`. */
  readonly changes: Partial<Record<InstanceName, ModuleLayout>>;
  /** The core is a Cortex-M4 r0pn. */
  readonly corePatchLevel: number;
  /** Bytes by the DMA's SSIZE or DSIZE; zero where reserved. */
  readonly dmaSizes: readonly number[];
  /** The limit of the core, bus and FlexBus clocks in VLPR. */
  readonly veryLowPowerHz: number;
  /** From the FLL's reference to MCGFFCLK. */
  readonly fixedClockDivider: number;
  /** The bit of FOPT that must be set for the NMI pin to work, if there is one. */
  readonly nmiOption: number;
  /** The pin function that the RTC drives. Rev 2 has a multiplexer between the two. */
  readonly secondsSignal: string;
  /** The wire that gives each comparator its window. */
  readonly comparatorWindows: readonly string[];
  /** Fields of this revision alone that only hold their values. */
  readonly unmodelledFields: readonly UnmodelledField[];
}

export const REVISIONS: Record<RevisionNumber, Revision> = {
  1: {
    changes: {},
    corePatchLevel: 0,
    dmaSizes: [1, 2, 4, 0, 16, 0, 0, 0],
    veryLowPowerHz: 2e6,
    fixedClockDivider: 2,
    nmiOption: 0,
    secondsSignal: 'RTC_CLKOUT',
    comparatorWindows: ['PDB0_PULSE_OUT', 'PDB0_PULSE_OUT', 'PDB0_PULSE_OUT'],
    unmodelledFields: [],
  },
  2: {
    changes: REV_2_CHANGES,
    corePatchLevel: 1,
    dmaSizes: [1, 2, 4, 0, 16, 32, 0, 0],
    veryLowPowerHz: 4e6,
    fixedClockDivider: 1,
    nmiOption: 1 << 2,
    secondsSignal: 'RTC_1HZ',
    comparatorWindows: ['PDB0_PULSE_OUT', 'PDB0_PULSE1_OUT', 'PDB0_PULSE2_OUT'],
    unmodelledFields: [
      ['SIM', 'FCFG1', ['FLASHDIS'], 'disabling the flash'],
      ['SIM', 'FCFG1', ['FLASHDOZE'], 'disabling the flash in wait mode'],
      ['MCG', 'SC', ['FLTPRSRV'], "the FLL's filter"],
      ['RTC', 'IER', ['WPON'], 'the wake-up pin'],
      ['MCM', 'PID', ['PID'], 'the process identifier'],
      ['CAN0', 'MCR', ['WAKSRC', 'SLFWAK'], 'the wake-up filter'],
      ['CAN1', 'MCR', ['WAKSRC', 'SLFWAK'], 'the wake-up filter'],
      ['CMP0', 'MUXCR', ['PSTM'], 'pass-through mode'],
      ['CMP1', 'MUXCR', ['PSTM'], 'pass-through mode'],
      ['CMP2', 'MUXCR', ['PSTM'], 'pass-through mode'],
    ],
  },
};
