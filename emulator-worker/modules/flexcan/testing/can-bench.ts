import { TestChip } from '../../../chip/testing/test-chip';
import { CAN_MONITOR } from '../../../devices/can-monitor/can-monitor';
import { Context } from '../../../kernel';
import { formatCanFrame, parseCanFrame, type CanFrame } from '../../../protocols/can';

const PINS = { tx: 'PTA12', rx: 'PTA13', tx2: 'PTE24', rx2: 'PTE25' };
/** 16 quanta of the 8 MHz crystal: 500 kbit/s. */
const TIMING = { PROPSEG: 5, PSEG1: 4, PSEG2: 3, RJW: 2 };
export const BIT = 2e-6;

type Fields = Record<string, number>;

export class CanBench extends TestChip {
  constructor() {
    super();
    this.write('MCG_C2', 0x14);
    this.write('OSC_CR', { ERCLKEN: 1 });
    this.run(0.02);
    this.enableClocks('CAN0', 'CAN1');
    this.mux(PINS.tx, 'CAN0_TX');
    this.mux(PINS.rx, 'CAN0_RX');
    this.mux(PINS.tx2, 'CAN1_TX');
    this.mux(PINS.rx2, 'CAN1_RX');
  }

  monitor(settings = {}) {
    const nets = Object.fromEntries(Object.entries(PINS).map(([role, pin]) => [role, this.net(pin)]));
    const device = CAN_MONITOR.create(new Context(this.kernel, 'monitor'), nets, {
      bitRate: null,
      acknowledge: true,
      ...settings,
    });
    return {
      view: () => device.view(),
      list: () => device.view().entries.map(({ frame, error }) => (error ? `${frame} ${error}` : frame)),
      /** Sends the frames, and waits for them to pass. */
      send: (...frames: string[]) => {
        for (const frame of frames) device.setControl?.('send', frame);
        this.run(frames.length * 160 * BIT);
      },
    };
  }

  /** Sets a controller up in freeze mode, and lets it join the bus. */
  start(can = 'CAN0', registers: Record<string, number | Fields> = {}) {
    this.modify(`${can}_MCR`, { MDIS: 0 });
    this.write(`${can}_CTRL1`, TIMING);
    for (const [name, value] of Object.entries(registers)) {
      if (typeof value === 'number') this.write(`${can}_${name}`, value);
      else this.modify(`${can}_${name}`, value);
    }
    this.modify(`${can}_MCR`, { HALT: 0 });
    this.run(12 * BIT);
  }

  /** Fills a mailbox from cansend's notation, and gives it a code. */
  load(box: number, text: string, CODE: number, can = 'CAN0', PRIO = 0) {
    const { id, extended, remote, dlc, data } = parseCanFrame(text) as CanFrame;
    const words = new DataView(Uint8Array.from({ length: 8 }, (_, index) => data[index] ?? 0).buffer);
    this.write(`${can}_ID${box}`, (PRIO << 29) | (extended ? id : id << 18));
    this.write(`${can}_WORD0${box}`, words.getUint32(0));
    this.write(`${can}_WORD1${box}`, words.getUint32(4));
    this.write(`${can}_CS${box}`, { CODE, DLC: dlc, IDE: Number(extended), RTR: Number(remote) });
  }

  /** Reads a mailbox as firmware does, which locks it. */
  content(box: number, can = 'CAN0') {
    const [dlc, ide, rtr] = ['DLC', 'IDE', 'RTR'].map((field) => this.field(`${can}_CS${box}`, field));
    const id = this.read(`${can}_ID${box}`) >>> (ide ? 0 : 18);
    const data = Array.from({ length: rtr ? 0 : dlc }, (_, byte) =>
      this.field(`${can}_WORD${byte >> 2}${box}`, `DATA_BYTE_${byte}`),
    );
    return formatCanFrame({ id, extended: ide === 1, remote: rtr === 1, dlc, data });
  }

  code(box: number, can = 'CAN0') {
    return this.field(`${can}_CS${box}`, 'CODE');
  }
}
