// Sections 3.7.1.8 and 3.8.1, what triggers the PDB, the ADCs and the DACs.
import { type Driver, type Net, Strength } from '../kernel';
import type { Adc } from '../modules/adc/adc';
import type { Dac } from '../modules/dac';
import type { Pdb } from '../modules/pdb/pdb';
import { TriggerSelect } from '../modules/trigger-select';
import type { Fabric } from './fabric';

/** By PDB0_SC[TRGSEL], and by SIM_SOPT7[ADCnTRGSEL]. */
const TRIGGER_WIRES = [
  ...['PDB0_EXTRG', 'CMP0_OUT', 'CMP1_OUT', 'CMP2_OUT'],
  ...['PIT0', 'PIT1', 'PIT2', 'PIT3'],
  ...['FTM0_TRIGGER', 'FTM1_TRIGGER', 'FTM2_TRIGGER', null],
  ...['RTC_ALARM', 'RTC_SECONDS', 'LPTMR0_TRIGGER'],
];

const ADC_OPTIONS = [
  { alternate: 'ADC0ALTTRGEN', source: 'ADC0TRGSEL', slot: 'ADC0PRETRGSEL' },
  { alternate: 'ADC1ALTTRGEN', source: 'ADC1TRGSEL', slot: 'ADC1PRETRGSEL' },
] as const;

/** The PDB channel whose trigger also goes to FTM0. */
const FTM_CHANNEL = 1;

export function triggerInputs(fabric: Fabric): (Net | null)[] {
  return TRIGGER_WIRES.map((name) => (name ? fabric.wire(name) : null));
}

export function routeTriggers(fabric: Fabric, pdb: Pdb, adcs: readonly Adc[], dacs: readonly Dac[]): void {
  const context = fabric.context('analog triggers');
  const { SOPT7 } = fabric.simRegisters;

  const pin = fabric.pins.signal('PDB0_EXTRG');
  const pinWire = fabric.wire('PDB0_EXTRG');
  const pinDriver = context.driver(pinWire, Strength.Output);
  pinWire.demandChanged.on(() => pin.watch(pinWire.watched));
  pin.edge.on((level) => level === 1 && pulse(pinDriver));

  adcs.forEach((adc, index) => {
    const { alternate, source, slot } = ADC_OPTIONS[index];
    const { SC2 } = adc.registers;
    const input = new TriggerSelect(context, triggerInputs(fabric), () => adc.trigger(SOPT7[slot]));
    const select = (): void => input.select(SOPT7[alternate] && SC2.ADTRG ? SOPT7[source] : null);
    SOPT7.onWrite(select);
    SC2.onWrite(select);
    context.onReset(select);
    adc.completed.on((completed) => pdb.conversionCompleted(index, completed));
    pdb.reconfigured.on(() => adc.refresh());
  });

  const ftmWire = fabric.wire('PDB0_TRIGGER_OUT');
  const ftmDriver = context.driver(ftmWire, Strength.Output);
  const alternateMasks = ADC_OPTIONS.map(({ alternate }) => SOPT7.mask(alternate));
  pdb.adcTrigger.on((channel, slot) => {
    const adc = adcs.at(channel);
    const taken = (SOPT7.value & alternateMasks[channel]) === 0 && adc?.trigger(slot);
    // The PDB now waits for this ADC, even if it has not taken the trigger.
    if (!taken) adc?.refresh();
    if (channel === FTM_CHANNEL && ftmWire.watched) pulse(ftmDriver);
  });
  pdb.dacTrigger.on((dac) => dacs.at(dac)?.hardwareTrigger());
}

function pulse(driver: Driver): void {
  driver.drive(1);
  driver.drive(0);
}
