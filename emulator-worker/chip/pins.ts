import { type Kernel, Net, PinSignal } from '../kernel';
import type { PackagePin } from '../parts';

/** The nets of the package's pins, and the module signals that the mux can route to them. */
export class Pins {
  /** By pin name, in the order of the package. */
  readonly nets = new Map<string, Net>();
  private readonly netsByAlias = new Map<string, Net>();
  private readonly unbonded = new Map<string, Net>();
  private readonly signals = new Map<string, PinSignal>();

  constructor(
    private readonly kernel: Kernel,
    pins: readonly PackagePin[],
  ) {
    for (const { name, functions } of pins) {
      if (this.nets.has(name)) continue;
      const net = new Net(kernel, name);
      this.nets.set(name, net);
      for (const alias of [...functions[0], ...(functions[1] ?? [])])
        this.netsByAlias.set(alias.toUpperCase(), net);
    }
  }

  /** By pin name or by an analog or wake-up function (`PTB0`, `ADC0_SE8`, `LLWU_P5`), in any letter case. */
  find(name: string): Net | undefined {
    return this.netsByAlias.get(name.toUpperCase());
  }

  net(name: string): Net {
    const net = this.find(name);
    if (!net) throw new Error(`The chip has no pin named ${name}`);
    return net;
  }

  /** For a module's analog or wake-up function. Where the package has no such pin, a net that leads nowhere. */
  netOrUnbonded(name: string): Net {
    let net = this.find(name) ?? this.unbonded.get(name);
    if (!net) this.unbonded.set(name, (net = new Net(this.kernel, name)));
    return net;
  }

  /** A digital function by its name in the pin table. One that no pin of this package offers is never muxed. */
  signal(name: string): PinSignal {
    let signal = this.signals.get(name);
    if (!signal) this.signals.set(name, (signal = new PinSignal(this.kernel, name)));
    return signal;
  }
}
