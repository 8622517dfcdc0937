import type { CrystalSetting } from '../chip/system';
import type { EngineName } from '../cpu';
import type { Part } from '../parts';
import { BoardError, quoted } from './errors';
import type { DeviceTypes } from './kit';
import { findPart, matchName } from './names';
import { BARE_WIRING, type Wiring } from './wiring';
import { checkWiringOf } from './wiring-check';

export const ENGINE_NAMES: readonly EngineName[] = ['translator', 'interpreter'];
const CRYSTAL_RANGE = { min: 1e3, max: 1e8 };

export interface BoardOptions {
  /** An ELF, Intel HEX, S-record or raw binary file. */
  readonly firmware: Uint8Array;
  /** A name or order code. Default `auto`. */
  readonly part?: string;
  /** Hertz on EXTAL, null for none, or `auto` (the default). */
  readonly crystal?: CrystalSetting;
  readonly engine?: EngineName;
  /** Default: a bare chip. */
  readonly wiring?: Wiring;
  /** Raises `uninitialized-read`. It makes the board much slower. */
  readonly checkUninitialized?: boolean;
  /** No debugger is attached, so a semihosting call faults as it does on the chip. */
  readonly standAlone?: boolean;
  /** For tests: false runs every pass of an idle loop, which must give the same run. */
  readonly skipIdleLoops?: boolean;
}

interface CheckedOptions extends Required<Omit<BoardOptions, 'part'>> {
  readonly part: Part | 'auto';
}

function checkCrystal(crystal: CrystalSetting): CrystalSetting {
  if (crystal === null || crystal === 'auto') return crystal;
  if (typeof crystal === 'number' && crystal >= CRYSTAL_RANGE.min && crystal <= CRYSTAL_RANGE.max)
    return Math.round(crystal);
  throw new BoardError(`The crystal must be from 1 kHz to 100 MHz, not ${quoted(crystal)} Hz.`);
}

export function checkOptions(
  {
    firmware,
    part = 'auto',
    crystal = 'auto',
    engine = 'translator',
    wiring = BARE_WIRING,
    checkUninitialized = false,
    standAlone = false,
    skipIdleLoops = true,
  }: BoardOptions,
  deviceTypes: DeviceTypes,
): CheckedOptions {
  return {
    firmware,
    part: part.trim().toLowerCase() === 'auto' ? 'auto' : findPart(part),
    crystal: checkCrystal(crystal),
    engine: matchName(engine, ENGINE_NAMES, 'engine'),
    wiring: checkWiringOf(deviceTypes, wiring),
    checkUninitialized,
    standAlone,
    skipIdleLoops,
  };
}
