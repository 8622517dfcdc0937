// Chapter 28, FTFL: each command's checks, time and effect.
import { hex } from '../../kernel';
import {
  Busy,
  DATA_FLASH_START,
  type FlashArray,
  IFR_SIZE,
  isErased,
  PHRASE_SIZE,
  sameBytes,
  SECTOR_SIZE,
  type Span,
} from './flash-array';
import type { FlexRam } from './flex-ram';
import { certain, type CommandObject, type Operation, operation, type Plan, Refusal } from './operation';
import type { Security } from './security';
import type { Swap } from './swap';
import { TIMES } from './timing';

export interface FlashSystem {
  readonly array: FlashArray;
  readonly flexRam: FlexRam;
  readonly security: Security;
  readonly swap: Swap;
}

export const ERASE_SECTOR = 0x09;

/** Margins 0 to 2 are normal, user and factory. Cells do not age here, so all three read alike. */
const MAX_MARGIN = 2;
const BAD_MARGIN = new Refusal('it has no such margin level');
const NO_RECORD = new Refusal('the record index must be from 0 to 15');
const ONCE_FIELD = 0xc0;
/** Parameter version 0.0.7.0 and version ID 3.2.7.0, as a chip of mask rev 1.2 reports them. */
const VERSION_ID = Uint8Array.of(0, 7, 0, 0, 0, 7, 2, 3);

/** A FlexNVM that backs EEPROM is no whole block. */
function wholeBlock({ address }: CommandObject, array: FlashArray): Span | Refusal {
  const first = array.span(address, 4, 4);
  if (first instanceof Refusal) return first;
  if (first.block === Busy.flexNvm && array.backupSize > 0)
    return new Refusal('a part of the FlexNVM backs the EEPROM, so work on its sectors instead');
  return array.blockAt(address) as Span;
}

function protectionOf(span: Span, erasing: boolean, { array, swap }: FlashSystem): Refusal | null {
  const place = `the flash at ${hex(span.address, 6)}`;
  if (array.isProtected(span)) {
    const register = span.block === Busy.flexNvm ? 'FTFL_FDPROT' : 'FTFL_FPROTn';
    return new Refusal(
      `${register} protects ${place}. A reset loads it from the flash configuration field`,
      'FPVIOL',
    );
  }
  return swap.protects(span, erasing) ? new Refusal(`${place} holds a swap indicator`, 'FPVIOL') : null;
}

function onceRecord(command: CommandObject, { hidden }: FlashArray): Uint8Array | null {
  const offset = ONCE_FIELD + 4 * command.byte(1);
  return offset < IFR_SIZE ? hidden.firstIfr.subarray(offset, offset + 4) : null;
}

function readOnesBlock(command: CommandObject, { array }: FlashSystem): Plan {
  const span = wholeBlock(command, array);
  if (span instanceof Refusal) return span;
  if (command.byte(4) > MAX_MARGIN) return BAD_MARGIN;
  return operation(TIMES.readOnesBlock(span.bytes.length), span.block, () => isErased(span.bytes));
}

function readOnesSection(command: CommandObject, { array }: FlashSystem): Plan {
  const span = array.span(command.address, command.halfWord(4) * PHRASE_SIZE, PHRASE_SIZE);
  if (span instanceof Refusal) return span;
  if (command.byte(6) > MAX_MARGIN) return BAD_MARGIN;
  return operation(TIMES.readOnesSection(span.bytes.length), span.block, () => isErased(span.bytes));
}

function programCheck(command: CommandObject, { array }: FlashSystem): Plan {
  const span = array.span(command.address, 4, 4);
  if (span instanceof Refusal) return span;
  if (command.byte(4) === 0 || command.byte(4) > MAX_MARGIN) return BAD_MARGIN;
  return operation(TIMES.programCheck, span.block, () => sameBytes(span.bytes, command.longword(8)));
}

/** The version ID lies in no block, so start-up code can read it while it runs from flash. */
function resources(select: number, { hidden, hasFlexMemory, blockSize }: FlashArray): Span[] {
  if (select === 1) return [{ address: 0, bytes: VERSION_ID, block: Busy.none }];
  if (select !== 0) return [];
  const [address, block] = hasFlexMemory ? [DATA_FLASH_START, Busy.flexNvm] : [blockSize, Busy.highBlock];
  return [
    { address: 0, bytes: hidden.firstIfr, block: Busy.lowBlock },
    { address, bytes: hidden.secondIfr, block },
  ];
}

function readResource(command: CommandObject, { array }: FlashSystem): Plan {
  const { address } = command;
  const span = resources(command.byte(8), array).find(
    (resource) => address >= resource.address && address < resource.address + resource.bytes.length,
  );
  if (!span || address % 4 !== 0)
    return new Refusal(`the resource that FCCOB8 selects has no longword at ${hex(address, 6)}`);
  const bytes = span.bytes.subarray(address - span.address);
  return certain(TIMES.readResource, span.block, () => command.setLongword(4, bytes));
}

function programLongword(command: CommandObject, system: FlashSystem): Plan {
  const { array } = system;
  const span = array.span(command.address, 4, 4);
  if (span instanceof Refusal) return span;
  return (
    protectionOf(span, false, system) ??
    operation(TIMES.programLongword, span.block, () => array.program(span, command.longword(4)))
  );
}

function programSection(command: CommandObject, system: FlashSystem): Plan {
  const { array, flexRam } = system;
  const length = command.halfWord(4) * PHRASE_SIZE;
  const span = array.span(command.address, length, PHRASE_SIZE);
  if (span instanceof Refusal) return span;
  if (flexRam.isEeprom)
    return new Refusal('the FlexRAM serves as EEPROM. Make it RAM with Set FlexRAM Function first');
  if ((span.address % SECTOR_SIZE) + length > SECTOR_SIZE)
    return new Refusal('it must not run past the end of its sector');
  return (
    protectionOf(span, false, system) ??
    operation(TIMES.programSection(length), span.block | Busy.flexRam, () =>
      array.program(span, flexRam.bytes),
    )
  );
}

function erase(span: Span, microseconds: number, system: FlashSystem): Plan {
  return (
    protectionOf(span, true, system) ?? certain(microseconds, span.block, () => system.array.erase(span))
  );
}

function eraseBlock(command: CommandObject, system: FlashSystem): Plan {
  const span = wholeBlock(command, system.array);
  return span instanceof Refusal ? span : erase(span, TIMES.eraseBlock(span.bytes.length), system);
}

function eraseSector({ address }: CommandObject, system: FlashSystem): Plan {
  const phrase = system.array.span(address, PHRASE_SIZE, PHRASE_SIZE);
  if (phrase instanceof Refusal) return phrase;
  const sector = system.array.span(address - (address % SECTOR_SIZE), SECTOR_SIZE, SECTOR_SIZE) as Span;
  return erase(sector, TIMES.eraseSector, system);
}

function readOnesAll(command: CommandObject, { array, security }: FlashSystem): Plan {
  if (command.byte(1) > MAX_MARGIN) return BAD_MARGIN;
  return operation(TIMES.readOnesAll, Busy.all & ~Busy.flexRam, () => {
    const { allErased } = array;
    if (allErased) security.release();
    return allErased;
  });
}

function readOnce(command: CommandObject, { array }: FlashSystem): Plan {
  const record = onceRecord(command, array);
  return record ? certain(TIMES.readOnce, Busy.lowBlock, () => command.setLongword(4, record)) : NO_RECORD;
}

function programOnce(command: CommandObject, { array }: FlashSystem): Plan {
  const record = onceRecord(command, array);
  if (!record) return NO_RECORD;
  if (!isErased(record)) return new Refusal('that record has been programmed, and can never be erased');
  return certain(TIMES.programOnce, Busy.lowBlock, () => record.set(command.longword(4)));
}

/** Whatever the protection. */
export function eraseEverything({ array, flexRam, security }: FlashSystem): Operation {
  const { programFlash, flexNvm } = array.memories;
  return certain(TIMES.eraseBlock(programFlash.length + flexNvm.length), Busy.all, () => {
    array.eraseAll();
    flexRam.becomeRam();
    security.release();
  });
}

function eraseAllBlocks(_: CommandObject, system: FlashSystem): Plan {
  if (!system.array.anythingProtected) return eraseEverything(system);
  return new Refusal('some region is protected by FTFL_FPROTn, FDPROT or FEPROT', 'FPVIOL');
}

type Planner = (command: CommandObject, system: FlashSystem) => Plan;

const COMMANDS: Partial<Record<number, [name: string, plan: Planner]>> = {
  0x00: ['Read 1s Block', readOnesBlock],
  0x01: ['Read 1s Section', readOnesSection],
  0x02: ['Program Check', programCheck],
  0x03: ['Read Resource', readResource],
  0x06: ['Program Longword', programLongword],
  0x08: ['Erase Flash Block', eraseBlock],
  [ERASE_SECTOR]: ['Erase Flash Sector', eraseSector],
  0x0b: ['Program Section', programSection],
  0x40: ['Read 1s All Blocks', readOnesAll],
  0x41: ['Read Once', readOnce],
  0x43: ['Program Once', programOnce],
  0x44: ['Erase All Blocks', eraseAllBlocks],
  0x45: ['Verify Backdoor Access Key', (command, { security }) => security.planKeyCheck(command)],
  0x46: ['Swap Control', (command, { swap }) => swap.plan(command)],
  0x80: ['Program Partition', (command, { flexRam }) => flexRam.planPartition(command)],
  0x81: ['Set FlexRAM Function', (command, { flexRam }) => flexRam.planFunction(command)],
};
const PROGRAM_PHRASE = 0x07;

export function commandName(code: number): string | undefined {
  return COMMANDS[code]?.[0];
}

export function planCommand(command: CommandObject, system: FlashSystem): Plan {
  const code = command.byte(0);
  const plan = COMMANDS[code]?.[1](command, system);
  if (plan) return plan;
  const cure =
    code === PROGRAM_PHRASE
      ? 'That is Program Phrase of other Kinetis parts: use Program Longword, 0x06, twice'
      : 'Check FTFL_FCCOB0, which is the highest byte of the word at 0x40020004';
  return new Refusal(`the FTFL has no command ${hex(code, 2)}. ${cure}`);
}
