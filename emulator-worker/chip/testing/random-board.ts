// A board on which a test carries out the steps of a random plan.
import { Board } from '../../board';
import { SECOND } from '../../kernel';
import type { Step } from './random-plan';

// RANDOM_SEEDS=100-199 runs other seeds.
const [FIRST_SEED, LAST_SEED = FIRST_SEED] = (process.env.RANDOM_SEEDS ?? '1').split('-').map(Number);
export const SEEDS = Array.from({ length: LAST_SEED - FIRST_SEED + 1 }, (_, index) => FIRST_SEED + index);
const MAX_EVENTS_IN_AN_INSTANT = 5000;
/** A serial clock can cost events at every tick, so an overclocked chip gets shorter runs. */
const MAX_TICKS_IN_A_RUN = 32_000;

/** The core waits in a WFE loop. Every handler disables all interrupts, and returns. */
function firmware() {
  const image = new Uint8Array(0x430).fill(0xff);
  new Uint32Array(image.buffer).fill(0x415, 0, 0x100).set([0x2000_0800, 0x411]);
  image[0x40c] = 0xfe;
  const handler = [0x4803, 0x2100, 0x43c9, 0x6001, 0x6041, 0x6081, 0x60c1, 0x4770, 0xe180, 0xe000];
  new Uint16Array(image.buffer).set([0xbf20, 0xe7fd, ...handler], 0x410 / 2);
  return image;
}

export function makeBoard(part: string) {
  const board = new Board({ firmware: firmware(), part, crystal: 8e6, engine: 'interpreter' });
  const { scheduler } = board.chip.kernel;
  const { fireNext } = scheduler;
  let events = 0;
  scheduler.fireNext = () => {
    events = scheduler.nextTime === scheduler.now ? events + 1 : 0;
    if (events > MAX_EVENTS_IN_AN_INSTANT) throw new Error('Time stands still');
    fireNext.call(scheduler);
  };
  return board;
}

export interface Manner {
  /** Cuts each run into pieces. */
  slices?: number;
  /** Called after each piece. */
  look?(): void;
  wrote?(address: number, size: number, accepted: boolean): void;
}

export function perform(board: Board, step: Step, { slices = 1, look, wrote }: Manner) {
  const { core, fabric } = board.chip;
  switch (step.kind) {
    case 'read':
      return fabric.bus.read(step.address, step.size);
    case 'write': {
      const { address, size, value, mask } = step;
      const old = mask === ~0 ? 0 : Math.max(0, fabric.bus.read(address, size));
      const accepted = fabric.bus.write(address, size, ((old & ~mask) | (value & mask)) >>> 0);
      wrote?.(address, size, accepted);
      return [old, accepted];
    }
    case 'pin':
      return board.setPin(step.pin, step.value);
    case 'wake':
      return void (core.state.event = true);
    case 'run': {
      const start = board.picoseconds;
      const length = Math.min(step.picoseconds, (MAX_TICKS_IN_A_RUN * SECOND) / fabric.clocks.mcgOut.hz);
      for (let slice = 1; slice <= slices; slice++) {
        board.runUntil(start + BigInt(Math.floor((Math.floor(length) * slice) / slices)));
        look?.();
      }
      const levels = [...fabric.pins.nets.values()].map((net) => net.level).join('');
      const requests = Array.from({ length: board.part.interruptCount }, (_, irq) =>
        Number(core.interruptAsserted(irq)),
      );
      return `${levels} ${requests.join('')} ${core.instructions} ${core.cycles} ${fabric.power.mode}`;
    }
  }
}
