// The synchronous audio interface, which is I2S0 on mask rev 2.
import { type Clock, type Context, type PinSignal, pulseTrain } from '../../kernel';
import { MasterClock } from '../i2s/master-clock';
import { I2S_REV_2_LAYOUT } from '../layouts/rev2.generated';
import type { PowerView } from '../power-mode';
import { BitClock } from './bit-clock';
import { receiverOf, SYNCHRONOUS, transmitterOf } from './parts';
import { Section, type SectionPorts } from './section';

export interface SaiPorts {
  readonly busClock: Clock;
  /** By MCR[MICS]. */
  readonly inputClocks: readonly Clock[];
  readonly masterClockPin: PinSignal;
  readonly power: PowerView;
  readonly transmitter: SectionPorts & { readonly bitClock: PinSignal };
  readonly receiver: SectionPorts & { readonly bitClock: PinSignal };
}

export function buildSai(context: Context, ports: SaiPorts): void {
  const { busClock, inputClocks, masterClockPin } = ports;
  const { registers } = context.bank(I2S_REV_2_LAYOUT);
  const { MCR, MDR, TDRn, TFRn, RDRn, RFRn } = registers;
  const masterClock = new MasterClock(context, {
    busClock,
    input: masterClockPin,
    source: () =>
      MCR.MOE
        ? {
            clock: inputClocks[MCR.MICS],
            multiplier: Math.min(MDR.FRACT, MDR.DIVIDE) + 1,
            divider: MDR.DIVIDE + 1,
          }
        : null,
  });
  const sections = [
    new Section(context, transmitterOf(registers), ports.transmitter),
    new Section(context, receiverOf(registers), ports.receiver),
  ];
  const [transmitter, receiver] = sections;
  const bitClocks = (['transmitter', 'receiver'] as const).map(
    (name, index) =>
      new BitClock(context, name, sections[index].registers, ports[name].bitClock, {
        busClock,
        masterEdges: masterClock.edges,
      }),
  );
  const follows = (section: Section): boolean => section.registers.CR2.SYNC === SYNCHRONOUS;

  const configure = (): void => {
    masterClock.enable(MCR.MOE === 1 || sections.some((section) => section.registers.CSR.BCE));
    const { edges } = masterClock;
    if (!MCR.MOE) masterClockPin.drive(null);
    else if (!masterClockPin.output) masterClockPin.drive(pulseTrain(edges, edges.ticks, 1, 2, 1));
    sections.forEach((section, index) => {
      const other = sections[1 - index];
      bitClocks[index].configure(section.framer.busy || (follows(other) && other.framer.busy));
      if (!section.framer.busy) return;
      const { BCS, BCD, MSEL } = section.registers.CR2;
      if (BCS) context.notModelled('swapping the bit clocks', 'Clear CR2[BCS]');
      if (BCD && MSEL > 1 && !follows(section))
        context.notModelled('a second or third master clock (CR2[MSEL])', 'Set MSEL to 0 or 1');
      if (masterClock.unusablePin)
        context.notModelled(
          'a master clock on I2S0_MCLK that is not steady',
          'Feed the pin a steady square wave, or set MCR[MOE]',
        );
    });
  };
  ports.power.changed.on(() => {
    if (ports.power.stopped && sections.some(({ framer }) => framer.busy))
      context.notModelled(
        'ending a frame before a stop mode, or going on in one (CSR[STOPE]),',
        'Clear TCSR[TE] and RCSR[RE] before stopping',
      );
  });
  for (const register of [MCR, MDR]) register.onWrite(configure);
  sections.forEach((section, index) => {
    const other = sections[1 - index];
    section.changed.on(configure);
    bitClocks[index].edge.on((level) => {
      for (const { framer, registers: own } of follows(other) ? [section, other] : [section]) {
        if (level === own.CR2.BCP) framer.samplingEdge();
        else framer.drivingEdge();
      }
      const onlySends = section === transmitter && !(follows(receiver) && receiver.framer.busy);
      if (onlySends && bitClocks[index].ticking && level !== section.registers.CR2.BCP)
        section.sendAhead(bitClocks[index]);
    });
    section.framer.synced.on(() => {
      section.framer.takeSync();
      if (follows(other)) other.framer.takeSync();
    });
  });

  const steady = (): number => Infinity;
  TDRn.forEach((TDR, channel) => TDR.acts((word) => transmitter.push(channel, word)));
  TFRn.forEach((TFR, channel) => TFR.compute(() => transmitter.pointers(channel), steady));
  RDRn.forEach((RDR, channel) =>
    RDR.compute(() => receiver.front(channel)).onRead(() => receiver.pop(channel)),
  );
  RFRn.forEach((RFR, channel) => RFR.compute(() => receiver.pointers(channel), steady));
}
