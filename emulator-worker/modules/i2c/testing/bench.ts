import { attachI2cTarget } from '../../../protocols/i2c-target';
import { I2cHost } from '../../../devices/testing/hosts';
import { Context } from '../../../kernel';
import { DmaBench } from '../../dma/testing/bench';

export const [SCL, SDA] = ['PTB2', 'PTB3'];
export const TARGET = 0x50;

/** I2C0 on a bus with another master, and a target that keeps what it is sent and counts up from 0xA0. */
export class I2cBench extends DmaBench {
  readonly host: I2cHost;
  readonly written: number[] = [];

  constructor(F = 0x12) {
    super();
    const context = new Context(this.kernel, 'bus');
    const [scl, sda] = [this.net(SCL), this.net(SDA)];
    attachI2cTarget(
      context,
      { scl, sda },
      {
        select: (address) => address === TARGET,
        write: (byte) => void this.written.push(byte),
        read: (index) => 0xa0 + index,
      },
    );
    this.host = new I2cHost(context, scl, sda, () => this.run(1e-6));
    this.enableClocks('I2C0');
    this.mux(SCL, 'I2C0_SCL', { ODE: 1 });
    this.mux(SDA, 'I2C0_SDA', { ODE: 1 });
    this.write('I2C0_F', F);
    this.control();
    this.ticks(1);
  }

  ticks(count: number) {
    this.runTicks(this.clocks.bus, count);
  }

  control(fields: Record<string, number> = {}) {
    this.write('I2C0_C1', { IICEN: 1, IICIE: 1, ...fields });
  }

  status(...fields: string[]) {
    return fields.map((field) => this.field('I2C0_S', field));
  }

  /** Edges, in ticks from the next one. */
  edges(pin: string) {
    const start = this.clocks.bus.ticks + 1;
    const edges: number[] = [];
    this.net(pin).observe(() => edges.push(this.clocks.bus.ticks - start));
    return edges;
  }

  /** Returns the ticks until the interrupt, and clears it. */
  awaitInterrupt() {
    let ticks = 0;
    for (; !this.irq('I2C0'); ticks++) {
      if (ticks > 5000) throw new Error('No interrupt came');
      this.ticks(1);
    }
    this.write('I2C0_S', { IICIF: 1 });
    return ticks;
  }

  /** Returns whether the byte was acknowledged. */
  send(byte: number) {
    this.write('I2C0_D', byte);
    this.awaitInterrupt();
    return this.status('RXAK')[0] === 0;
  }
}
