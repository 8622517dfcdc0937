// Section 3.7, the analog modules, and the PDB that paces them.
import { type Net, type Registers, Strength } from '../kernel';
import { Adc } from '../modules/adc/adc';
import { Cmp } from '../modules/cmp';
import { Dac } from '../modules/dac';
import type { PMC_LAYOUT } from '../modules/layouts/pmc.generated';
import { PMC_REV_2_LAYOUT } from '../modules/layouts/rev2.generated';
import { Pdb } from '../modules/pdb/pdb';
import { isFullyRegulated } from '../modules/power-mode';
import type { StopDepth } from '../modules/stop-depth';
import { createVref } from '../modules/vref';
import { adcInputs } from './adc-channels';
import { routeTriggers, triggerInputs } from './analog-triggers';
import type { Fabric } from './fabric';

/** The last conversion of one pin. */
export interface Conversion {
  /** Such as `ADC0`. */
  readonly adc: string;
  readonly channel: number;
  readonly bits: number;
  /** Signed, for a differential conversion. */
  readonly code: number;
}

export interface Analog {
  /** By the name of each pin that an ADC has sampled since power-on. */
  lastConversions(): ReadonlyMap<string, Conversion>;
  /** In degrees Celsius: 25 until it is set. No reset changes it. */
  readonly dieTemperature: number;
  setDieTemperature(celsius: number): void;
}

const BANDGAP_VOLTS = 1;
const BANDGAP_INPUT = 6;
const ROOM_CELSIUS = 25;
/** The data sheet's typical figures. */
const SENSOR_ROOM_VOLTS = 0.719;
const SENSOR_VOLTS_PER_DEGREE = -0.001715;

function stopDepth({ power }: Fabric): StopDepth {
  if (!power.stopped) return 'none';
  return power.mode === 'STOP' || power.mode === 'VLPS' ? 'stop' : 'low-leakage';
}

/** The PMC's bandgap, behind the buffer that PMC_REGSC[BGBE] enables. On rev 2 it runs in low-power modes only with BGEN. */
function wireBandgap(fabric: Fabric): Net {
  const context = fabric.context('bandgap');
  const net = fabric.wire('BANDGAP');
  const buffer = context.driver(net, Strength.Output);
  const { REGSC } = fabric.banks.get('PMC')?.registers as unknown as Registers<typeof PMC_LAYOUT>;
  const rev2 = fabric.registersOf('PMC', PMC_REV_2_LAYOUT)?.REGSC;
  const running = (): boolean => !rev2 || rev2.BGEN === 1 || isFullyRegulated(fabric.power.mode);
  const follow = (): void => buffer.driveVolts(REGSC.BGBE && running() ? BANDGAP_VOLTS : 0);
  if (rev2) fabric.power.changed.on(() => REGSC.BGBE && follow());
  REGSC.onWrite(follow);
  context.onReset(follow);
  return net;
}

function wireComparators(fabric: Fabric, bandgap: Net): void {
  const { pins } = fabric;
  fabric.present('CMP0', 'CMP1', 'CMP2').forEach((name, index) => {
    const onPins = Array.from(
      { length: BANDGAP_INPUT },
      (_, input) => pins.find(`${name}_IN${input}`) ?? null,
    );
    const cmp = fabric.add(
      name,
      (context) =>
        new Cmp(context, {
          inputs: [...onPins, bandgap],
          dacReferences: [pins.netOrUnbonded('VREF_OUT'), pins.net('VDD')],
          window: fabric.wire(fabric.revision.comparatorWindows[index]),
          busClock: fabric.gatedClock(name, fabric.clocks.bus),
          output: fabric.wire(`${name}_OUT`),
          pin: pins.signal(`${name}_OUT`),
          wakeUp: fabric.wire(`LLWU_M${index + 1}`),
          irq: fabric.irq(name),
          dma: fabric.dmaRequest(name),
          stopDepth: () => stopDepth(fabric),
        }),
    );
    fabric.power.changed.on(() => cmp.powerChanged());
  });
}

function wireDacs(fabric: Fabric): Dac[] {
  const { pins } = fabric;
  return fabric.present('DAC0', 'DAC1').map((name) => {
    const gate = fabric.gateOf(name);
    return fabric.add(
      name,
      (context) =>
        new Dac(context, {
          output: pins.netOrUnbonded(`${name}_OUT`),
          references: [pins.netOrUnbonded('VREF_OUT'), pins.net('VDDA')],
          irq: fabric.irq(name),
          dma: fabric.dmaRequest(name),
          clocked: () => gate?.open() ?? true,
        }),
    );
  });
}

function wirePdb(fabric: Fabric): Pdb {
  return fabric.add(
    'PDB0',
    (context) =>
      new Pdb(context, {
        busClock: fabric.gatedClock('PDB0', fabric.clocks.bus),
        triggerInputs: triggerInputs(fabric),
        pulseOuts: [...new Set(fabric.revision.comparatorWindows)].map((name) => fabric.wire(name)),
        irq: fabric.irq('PDB0'),
        dma: fabric.dmaRequest('PDB0'),
      }),
  );
}

export function wireAnalog(fabric: Fabric): Analog {
  const context = fabric.context('analog', 'power-on');
  const log = context.keep(() => ({ byPin: {} as Record<string, Conversion> }));
  const die = context.keep(() => ({ celsius: ROOM_CELSIUS }), 'never');
  const sources = { temperatureSensor: fabric.wire('TEMPERATURE_SENSOR'), bandgap: wireBandgap(fabric) };
  const sensor = context.driver(sources.temperatureSensor, Strength.Output);
  sensor.driveVolts(SENSOR_ROOM_VOLTS);

  if (fabric.has('VREF'))
    fabric.add('VREF', (vref) => createVref(vref, fabric.pins.netOrUnbonded('VREF_OUT')));
  const pdb = wirePdb(fabric);
  const adcs = fabric.present('ADC0', 'ADC1').map((name, index) =>
    fabric.add(
      name,
      (adc) =>
        new Adc(adc, {
          inputs: adcInputs(fabric.pins, index, sources),
          busClock: fabric.gatedClock(name, fabric.clocks.bus),
          alternateClock: fabric.gatedClock(name, fabric.clocks.oscEr),
          irq: fabric.irq(name),
          dma: fabric.dmaRequest(name),
          stopDepth: () => stopDepth(fabric),
          completionWanted: () => pdb.awaitsConversion(index),
          record: (pin, channel, bits, code) => (log.byPin[pin] = { adc: name, channel, bits, code }),
        }),
    ),
  );
  fabric.power.changed.on(() => adcs.forEach((adc) => adc.powerChanged()));
  routeTriggers(fabric, pdb, adcs, wireDacs(fabric));
  wireComparators(fabric, sources.bandgap);

  return {
    lastConversions: () => {
      for (const adc of adcs) adc.catchUp();
      return new Map(Object.entries(log.byPin));
    },
    get dieTemperature() {
      return die.celsius;
    },
    setDieTemperature: (celsius) => {
      if (!Number.isFinite(celsius)) throw new RangeError(`${celsius} is not a temperature`);
      die.celsius = celsius;
      sensor.driveVolts(SENSOR_ROOM_VOLTS + (celsius - ROOM_CELSIUS) * SENSOR_VOLTS_PER_DEGREE);
    },
  };
}
