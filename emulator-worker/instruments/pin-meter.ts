import type { Board, DeviceSpec, DeviceState } from '../board';
import type { LedView } from '../devices';
import type { Net } from '../kernel';

export type PinActivity = 'low' | 'high' | 'toggling' | 'floating';

export interface PinReadings {
  /** From pin 1. */
  activity: PinActivity[];
  volts: Float32Array;
  /** By LED id: the share of the time since the last frame that it was lit. */
  brightness: Map<string, number>;
}

/** Above this an eye sees a steady light. */
const FLICKER_HZ = 50;

/** An RGB LED counts as three, with ids such as `lamp/red`. */
function ledsOf(device: DeviceState): { id: string; spec: DeviceSpec; view: LedView }[] {
  if (device.type !== 'rgb-led') return device.type === 'led' ? [device] : [];
  const { pins, common } = device.spec;
  const active = common === 'cathode' ? 'high' : 'low';
  return (['red', 'green', 'blue'] as const).map((color) => {
    const id = `${device.id}/${color}`;
    return { id, spec: { id, type: 'led', pins: { pin: pins[color] }, active }, view: device.view[color] };
  });
}

/** What an eye would see of pins and LEDs from one frame to the next. */
export class PinMeter {
  private readonly nets: Net[];
  private readonly edges: number[];
  private litSeconds = new Map<string, number>();
  private seconds = 0;

  constructor(private readonly board: Board) {
    this.nets = board.part.pins.map(({ name }) => board.net(name));
    this.edges = this.nets.map(() => 0);
  }

  read(): PinReadings {
    const leds = this.board.devices().flatMap(ledsOf);
    const reading = {
      activity: this.nets.map((net, index) => this.activityOf(net, index)),
      volts: Float32Array.from(this.nets, (net) => net.volts),
      brightness: new Map(leds.map(({ id, spec, view }) => [id, this.brightnessOf(spec, view)])),
    };
    this.seconds = this.board.seconds;
    this.litSeconds = new Map(leds.map(({ id, view }) => [id, view.litSeconds]));
    return reading;
  }

  private activityOf(net: Net, index: number): PinActivity {
    if (net.floating) return 'floating';
    if (this.board.part.pins[index].kind === 'port') {
      const { edges } = net.measure();
      const fresh = edges - this.edges[index];
      this.edges[index] = edges;
      if (fresh >= 2) return 'toggling';
    }
    return net.level === 1 ? 'high' : 'low';
  }

  private brightnessOf(spec: DeviceSpec, { lit, litSeconds }: LedView): number {
    const elapsed = this.board.seconds - this.seconds;
    const before = this.litSeconds.get(spec.id);
    const pulses = this.pulsesOf(spec);
    if (before === undefined || elapsed <= 0) return pulses?.share ?? Number(lit);
    const mean = Math.min(Math.max((litSeconds - before) / elapsed, 0), 1);
    // A frame holds no whole number of periods, so the mean would shimmer. The duty stands in, where it fits.
    return pulses && Math.abs(pulses.share - mean) < 1 / (pulses.hz * elapsed) ? pulses.share : mean;
  }

  private pulsesOf({ pins, active }: DeviceSpec): { hz: number; share: number } | null {
    const net = this.board.net(pins.pin);
    const { hz, duty, edgeAges } = net.measure();
    if (net.floating || hz === null || duty === null) return null;
    if (hz < FLICKER_HZ || edgeAges[edgeAges.length - 1] > 1 / hz) return null;
    return { hz, share: active === 'high' ? duty : 1 - duty };
  }
}
