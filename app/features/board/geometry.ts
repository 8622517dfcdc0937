// The drawing's centre is the chip's. A side is laid out as if it were the right one, then turned into place.

export const PINS_PER_SIDE = 36;
export const PIN_PITCH = 11;

/** Distances from the centre. */
export const RADIUS = { body: 205, marker: 225, label: 233, bend: 290, pad: 330, device: 348, board: 388 };

/** Devices keep this far from the middle of their side, which leaves the corners free. */
const DEVICE_REACH = 280;
const DEVICE_PITCH = 50;

/** Pin 1 is at the top of the left side, and the numbers run anticlockwise. */
export const SIDE_ANGLES = [180, 90, 0, -90];

export function sideOf(pinNumber: number): number {
  return Math.floor((pinNumber - 1) / PINS_PER_SIDE);
}

export function offsetOf(pinNumber: number): number {
  return ((PINS_PER_SIDE - 1) / 2 - ((pinNumber - 1) % PINS_PER_SIDE)) * PIN_PITCH;
}

/** Moves ascending offsets apart, as little as it can and keeping their order, so that no traces cross. */
export function spreadDevices(wanted: number[]): { offsets: number[]; scale: number } {
  const pitch = Math.min(DEVICE_PITCH, (2 * DEVICE_REACH) / Math.max(wanted.length - 1, 1));
  const groups: { count: number; sum: number; start: number }[] = [];
  for (const offset of wanted) {
    let [count, sum] = [1, offset];
    const startOf = (): number =>
      Math.min(
        Math.max(sum / count - ((count - 1) * pitch) / 2, -DEVICE_REACH),
        DEVICE_REACH - (count - 1) * pitch,
      );
    for (
      let last = groups.at(-1);
      last && last.start + last.count * pitch > startOf();
      last = groups.at(-1)
    ) {
      count += last.count;
      sum += last.sum;
      groups.pop();
    }
    groups.push({ count, sum, start: startOf() });
  }
  const offsets = groups.flatMap(({ count, start }) =>
    Array.from({ length: count }, (_, index) => start + index * pitch),
  );
  return { offsets, scale: Math.min(1, pitch / (DEVICE_PITCH * 0.8)) };
}
