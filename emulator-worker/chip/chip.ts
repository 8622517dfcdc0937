import type { Core, CoreOptions, EngineName } from '../cpu';
import { type Kernel, Strength, SUPPLY_VOLTS } from '../kernel';
import type { Ftfl } from '../modules/ftfl/ftfl';
import type { Pad } from '../modules/port/pad';
import type { UartConsole } from '../modules/uart-console';
import type { Part } from '../parts';
import { type Analog, wireAnalog } from './analog';
import { wireCan } from './can';
import { wireClockOutputs } from './clock-outputs';
import { wireCmt } from './cmt';
import { watchDebugPins } from './debug-pins';
import { wireDma } from './dma';
import { wireEzPort } from './ezport';
import { Fabric } from './fabric';
import { wireFlash } from './flash';
import { wireFlexBus } from './flexbus';
import { wireForeignRegisters } from './foreign-registers';
import { wireI2c } from './i2c';
import { wireI2s } from './i2s';
import { wireJtag } from './jtag';
import type { InstanceName } from './layouts';
import { wirePorts } from './ports';
import { wireProtection } from './protection';
import { wireRegisterFiles } from './register-files';
import { type BootImage, ResetSequencer } from './reset-sequencer';
import { wireSdhc } from './sdhc';
import { wireSerial } from './serial';
import { wireSpi } from './spi';
import { type CrystalSetting, type System, wireSystem } from './system';
import { wireTimers } from './timers';
import { wireTsi } from './tsi';
import { wireUnmodelledFields } from './unmodelled-fields';

export interface ChipOptions extends CoreOptions {
  readonly part: Part;
  readonly crystal: CrystalSetting;
  readonly engine: EngineName;
  readonly image: BootImage;
}

const SUPPLIES = {
  VDD: SUPPLY_VOLTS,
  VDDA: SUPPLY_VOLTS,
  VREFH: SUPPLY_VOLTS,
  VBAT: SUPPLY_VOLTS,
  VSS: 0,
  VSSA: 0,
  VREFL: 0,
};

function checkAllBuilt({ part, banks }: Fabric): void {
  const missing = Object.keys(part.instances).filter((name) => !banks.has(name as InstanceName));
  if (missing.length > 0) throw new Error(`Nothing builds ${missing.join(', ')}, which the ${part.name} has`);
}

/** A bare MK10 with its supplies, programmed and just powered on. */
export class Chip {
  readonly fabric: Fabric;
  readonly core: Core;
  readonly resets: ResetSequencer;
  readonly system: System;
  readonly flash: Ftfl;
  readonly pads: ReadonlyMap<string, Pad>;
  readonly uarts: readonly UartConsole[];
  readonly analog: Analog;

  constructor(
    readonly kernel: Kernel,
    { part, crystal, image, ...core }: ChipOptions,
  ) {
    const fabric = (this.fabric = new Fabric(kernel, part, core));
    const supplies = fabric.context('supplies');
    // As weak as a resistor, so that a bench supply can take over.
    for (const [pin, volts] of Object.entries(SUPPLIES)) {
      supplies.driver(fabric.pins.net(pin), Strength.Resistor).driveVolts(volts);
    }
    this.core = fabric.core;
    this.resets = new ResetSequencer(fabric);
    this.system = wireSystem(fabric, this.resets, crystal);
    this.flash = wireFlash(fabric, image);
    const flash = this.flash.programmerPort;
    const ezPort = wireEzPort(fabric, this.resets, flash);
    this.pads = wirePorts(fabric, this.resets);
    watchDebugPins(fabric.context('debug pins'), this.pads);
    wireTimers(fabric);
    wireClockOutputs(fabric);
    this.uarts = wireSerial(fabric);
    this.analog = wireAnalog(fabric);
    wireProtection(fabric);
    wireDma(fabric, fabric.has('FB') ? wireFlexBus(fabric) : () => 0);
    if (fabric.has('SDHC')) wireSdhc(fabric);
    wireSpi(fabric);
    wireI2c(fabric);
    wireJtag(fabric, this.resets, { flash, pads: this.pads, ezPort });
    wireCan(fabric);
    if (fabric.has('I2S0')) wireI2s(fabric);
    if (fabric.has('TSI0')) wireTsi(fabric, this.pads);
    if (fabric.has('CMT')) wireCmt(fabric);
    wireRegisterFiles(fabric);
    wireForeignRegisters(fabric);
    wireUnmodelledFields(fabric);
    checkAllBuilt(fabric);
    this.resets.program(image);
    this.resets.reset('power-on');
    for (const net of fabric.pins.nets.values()) net.clearHistory();
  }

  /** Lets virtual time pass. Returns early if the firmware exits, or if `stop` is called meanwhile. */
  run(picoseconds: number): void {
    this.core.run(picoseconds);
  }

  /** For listeners: ends the present `run` after this instruction or event. */
  stop(): void {
    this.core.stop();
  }
}
