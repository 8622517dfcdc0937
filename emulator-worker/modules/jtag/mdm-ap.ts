// Chapter 9.5, the MDM-AP: a debugger's status and control registers.
import type { Context, Emitter, Timer } from '../../kernel';
import type { ProgrammerPort } from '../ftfl/programmer-port';
import { isVlls, type PowerMode } from '../power-mode';
import type { AccessPort } from './debug-port';

const [STATUS, CONTROL, IDR] = [0x00, 0x04, 0xfc];
const IDENTITY = 0x001c0000;

enum Control {
  MassErase = 0x01,
  DebugRequest = 0x04,
  SystemReset = 0x08,
  CoreHold = 0x10,
  VllsDebugRequest = 0x20,
  StatusAcknowledge = 0x80,
}

export interface MdmWiring {
  readonly flash: ProgrammerPort;
  readonly power: {
    readonly mode: PowerMode;
    readonly stopped: boolean;
    readonly changed: Emitter<[PowerMode, PowerMode]>;
  };
  inReset(): boolean;
  coreSleeping(): boolean;
  /** The next deep sleep leads to VLPS, LLS or VLLS. */
  lowPowerSelected(): boolean;
  holdReset(held: boolean): void;
  coreHoldChanged(): void;
}

export class MdmAp implements AccessPort {
  private readonly state;
  private readonly erase;
  private readonly eraseStart: Timer;

  constructor(
    private readonly context: Context,
    private readonly wiring: MdmWiring,
  ) {
    this.state = context.keep(() => ({ control: 0, wasInLls: false, wasInVlls: false }));
    this.erase = context.keep(() => ({ acknowledged: false, refused: false }), 'wakeup');
    this.eraseStart = context.timer('mass erase', () => {
      this.erase.acknowledged = wiring.flash.massErase();
      this.erase.refused = !this.erase.acknowledged;
    });
    wiring.power.changed.on((mode) => {
      this.state.wasInLls ||= mode === 'LLS';
      this.state.wasInVlls ||= isVlls(mode);
    });
  }

  get holdsCore(): boolean {
    return (this.state.control & Control.CoreHold) !== 0;
  }

  read(address: number): number {
    if (address === STATUS) return this.status();
    if (address === CONTROL) return this.state.control | (this.erasing ? Control.MassErase : 0);
    return address === IDR ? IDENTITY : 0;
  }

  write(address: number, value: number): void {
    if (address !== CONTROL) return;
    const { state, wiring } = this;
    state.control = value & (wiring.flash.security.secured ? Control.SystemReset : 0xff & ~Control.MassErase);
    if (state.control & Control.StatusAcknowledge) state.wasInLls = state.wasInVlls = false;
    if (state.control & (Control.DebugRequest | Control.VllsDebugRequest))
      this.context.notModelled('halting the core from the MDM-AP', 'Use k10board gdb to halt it');
    wiring.holdReset((state.control & Control.SystemReset) !== 0);
    wiring.coreHoldChanged();
    // It starts after a reset that the same write asks for.
    if (value & Control.MassErase && !this.erasing) this.eraseStart.after(0);
  }

  /** A request that FSEC refuses stays set until the next reset. */
  private get erasing(): boolean {
    return this.eraseStart.armed || this.erase.refused || this.wiring.flash.massErasing;
  }

  private status(): number {
    const { wiring, state } = this;
    const { security } = wiring.flash;
    const flags: [bit: number, set: boolean][] = [
      [0, this.erase.acknowledged],
      [1, true], // Flash is ready as soon as a reset begins.
      [2, security.secured],
      [3, !wiring.inReset()],
      [5, security.massEraseEnabled],
      [6, security.backdoorEnabled],
      [7, wiring.lowPowerSelected()],
      [8, wiring.power.mode.startsWith('VLP')],
      [9, state.wasInLls],
      [10, state.wasInVlls],
      [17, wiring.power.stopped],
      [18, wiring.coreSleeping()],
    ];
    return flags.reduce((value, [bit, set]) => (set ? value | (1 << bit) : value), 0);
  }
}
