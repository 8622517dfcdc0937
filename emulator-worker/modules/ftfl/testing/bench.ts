import { TestChip } from '../../../chip/testing/test-chip';
import { writeBytes } from '../../../kernel';
import { PARTS } from '../../../parts';

export const DONE = 0x80;
export const MGSTAT0 = 0x81;
export const FPVIOL = 0x90;
export const ACCERR = 0xa0;
export const FLEX_NVM = 0x1000_0000;
export const FLEX_RAM = 0x1400_0000;
export const DATA_FLASH = 0x80_0000;

const RAM_CODE = 0x2000_0000;
/** A vector table, then `wfi; b .-2`. It runs from RAM, so that no fetch gets in a command's way. */
const SLEEPER = Uint8Array.of(0, 1, 0, 0x20, 9, 0, 0, 0x20, 0x30, 0xbf, 0xfd, 0xe7);

export function bigEndian(value: number, length = 4) {
  return Array.from({ length }, (_, index) => (value >>> (8 * (length - 1 - index))) & 0xff);
}

/** An FCCOB with an address. */
export function at(code: number, address: number, ...parameters: number[]) {
  return [code, ...bigEndian(address, 3), ...parameters];
}

export class FlashBench extends TestChip {
  /** `config` holds bytes of the flash configuration field by offset; with null the image has no flash. */
  constructor(part = 'MK10DN512Z', config: Record<number, number> | null = {}) {
    const field = Object.assign(new Uint8Array(16).fill(0xff), { 12: 0xfe }, config);
    const segments = [
      { address: RAM_CODE, data: SLEEPER },
      ...(config ? [{ address: 0x400, data: field }] : []),
    ];
    super({ part: PARTS.find(({ name }) => name === part), image: { segments, vectorTable: RAM_CODE } });
  }

  get bus() {
    return this.chip.fabric.bus;
  }

  get status() {
    return this.read('FTFL_FSTAT');
  }

  launch(fccob: number[]) {
    this.write('FTFL_FSTAT', 0x70);
    fccob.forEach((byte, index) => this.write(`FTFL_FCCOB${index.toString(16).toUpperCase()}`, byte));
    this.write('FTFL_FSTAT', 0x80);
  }

  /** Waits for CCIF, and returns the microseconds that it took. */
  wait() {
    const { scheduler } = this.kernel;
    const start = this.seconds;
    while (this.status < 0x80) this.chip.run(scheduler.nextTime - scheduler.now);
    return Math.round((this.seconds - start) * 1e6);
  }

  /** Returns FSTAT at the end. */
  execute(fccob: number[]) {
    this.launch(fccob);
    this.wait();
    return this.status;
  }

  program(address: number, value: number) {
    return this.execute(at(0x06, address, ...bigEndian(value)));
  }

  /** FCCOB4 to FCCOB7. */
  get result() {
    return this.bus.read(this.locate('FTFL_FCCOB7').address, 4);
  }

  word(address: number) {
    return this.bus.read(address, 4);
  }

  poke(address: number, value: number) {
    const bytes = new Uint8Array(4);
    writeBytes(bytes, 0, 4, value);
    this.chip.fabric.memories.program(address, bytes);
  }

  restart(cause: 'pin' | 'power-on' = 'pin') {
    this.chip.resets.reset(cause);
    this.disableWatchdog();
  }
}
