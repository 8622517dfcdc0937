import { MUX_ANALOG, type Pad } from '../modules/port/pad';
import { Tsi } from '../modules/tsi/tsi';
import type { Fabric } from './fabric';

const ELECTRODES = 16;

export function wireTsi(fabric: Fabric, pads: ReadonlyMap<string, Pad>): void {
  const { clocks, pins } = fabric;
  const nets = Array.from({ length: ELECTRODES }, (_, index) => pins.netOrUnbonded(`TSI0_CH${index}`));
  const pcrs = nets.map(({ name }) => pads.get(name)?.pcr);
  const tsi = fabric.add(
    'TSI0',
    (context) =>
      new Tsi(context, {
        electrodes: nets.map((net, index) => ({ net, connected: () => pcrs[index]?.MUX === MUX_ANALOG })),
        busClock: fabric.gatedClock('TSI0', clocks.bus),
        internalClock: clocks.mcgIr,
        oscillatorClock: clocks.oscEr,
        lpoClock: clocks.lpo,
        clock32k: clocks.erClk32k,
        power: fabric.power,
        irq: fabric.irq('TSI0'),
        wakeUp: fabric.wire('LLWU_M4'),
      }),
    // It stays powered through VLLS.
    'system',
  );
  for (const pcr of pcrs) pcr?.onWrite(() => tsi.wake());
}
