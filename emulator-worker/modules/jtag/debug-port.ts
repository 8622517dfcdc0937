// Chapter 9, the JTAG-DP of ARM's debug interface, version 5.
import type { Context } from '../../kernel';
import { type DataRegister, fromBits, toBits } from './tap';

export interface AccessPort {
  read(address: number): number;
  write(address: number, value: number): void;
}

const ACK_OK = 0b010;
const [CTRL_STAT, SELECT] = [0x4, 0x8];
const [AHB_AP, MDM_AP] = [0, 1];
/** The requests for a debug reset, debug power and system power. The bit above each acknowledges it. */
const REQUESTS = 0x54000000;
const STICKYERR = 0x20;

export class DebugPort {
  readonly dpacc = this.register((address, value) => this.accessOwn(address, value));
  readonly apacc = this.register((address, value) => this.accessPort(address, value));
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly mdm: AccessPort,
  ) {
    this.state = context.keep(() => ({ requests: 0, error: false, select: 0, result: 0 }));
  }

  /** A scan brings out the result of the read before it. `access` gets null for a read. */
  private register(access: (address: number, value: number | null) => number): DataRegister {
    return {
      capture: () => [...toBits(ACK_OK, 3), ...toBits(this.state.result, 32)],
      update: (bits) => {
        this.state.result = access(4 * fromBits(bits.slice(1, 3)), bits[0] ? null : fromBits(bits.slice(3)));
      },
    };
  }

  private accessOwn(address: number, value: number | null): number {
    const { state } = this;
    if (address === SELECT) return (state.select = value ?? state.select);
    if (address !== CTRL_STAT) return 0;
    if (value !== null) {
      state.requests = value & REQUESTS;
      if (value & STICKYERR) state.error = false;
    }
    return state.requests | (state.requests << 1) | (state.error ? STICKYERR : 0);
  }

  private accessPort(offset: number, value: number | null): number {
    const { state } = this;
    const [port, address] = [state.select >>> 24, (state.select & 0xf0) | offset];
    if (port === AHB_AP) {
      this.context.notModelled('access to memory through the AHB-AP', 'Use k10board gdb to reach memory');
      state.error = true;
    }
    if (port !== MDM_AP || state.error) return 0;
    if (value === null) return this.mdm.read(address);
    this.mdm.write(address, value);
    return 0;
  }
}
