import { hex } from '../kernel';
import { FirmwareError, type Segment } from './firmware';
import { viewOf } from './segments';

/** Where other families keep their code. A K10 has no memory at any of these. */
const FOREIGN_FLASH = [
  { start: 0x00400000, end: 0x00600000, family: 'an Atmel SAM' },
  { start: 0x08000000, end: 0x08200000, family: 'an STM32' },
  { start: 0x1d000000, end: 0x1d200000, family: 'a PIC32' },
  { start: 0x60000000, end: 0x61000000, family: 'an i.MX RT' },
];

const AVR_JMP = 0x940c;
const AVR_RJMP_NIBBLE = 0xc;
const ARM_BRANCH = 0xea;
const ARM_LOAD_PC = 0xe59ff;
const MCS51_LJMP = 0x02;

function forAnotherProcessor(evidence: string): FirmwareError {
  return new FirmwareError(`This image is for another processor: ${evidence}.`);
}

export function refuseForeignAddress(address: number): void {
  const flash = FOREIGN_FLASH.find(({ start, end }) => address >= start && address < end);
  if (flash) throw forAnotherProcessor(`its code is at ${hex(address)}, as on ${flash.family}`);
}

/** For an image with no Cortex-M vector table: refuses it by name if its first instructions give it away. */
export function refuseForeignCode({ address, data }: Segment): void {
  if (data.length < 8) return;
  const view = viewOf(data);
  const halves = [0, 2, 4, 6].map((at) => view.getUint16(at, true));
  const words = [0, 4].map((at) => view.getUint32(at, true));
  const isRjmp = (half: number): boolean => half >>> 12 === AVR_RJMP_NIBBLE;

  if ([halves[0], halves[2]].every((half) => half === AVR_JMP || isRjmp(half))) {
    throw forAnotherProcessor('it starts with AVR jump instructions');
  }
  if (words.every((word) => word >>> 24 === ARM_BRANCH || word >>> 12 === ARM_LOAD_PC)) {
    throw forAnotherProcessor('it starts with 32-bit ARM instructions, which a Cortex-M4 cannot run');
  }
  if (address === 0 && data[0] === MCS51_LJMP && data[3] === MCS51_LJMP) {
    throw forAnotherProcessor('it starts with 8051 jump instructions');
  }
}
