import { type Board, checkWiring, type DeviceSpec } from '../../board';
import { formattedStart } from '../../devices/sd-card/format';
import { allPins, clashesOf } from './clashes';

/** The instruments that the board gives itself are named after their pin. */
function isSelfWired({ id, type, pins }: DeviceSpec): boolean {
  return type !== 'generator' && id === `${type}-${pins.pin}`;
}

/** Refuses an image before it gets into the board's log of inputs. */
export function checkFit(board: Board, id: string, length: number): void {
  const view = board.devices().find((device) => device.id === id)?.view;
  if (view && 'bytes' in view && length > view.bytes)
    throw new RangeError(`The contents take ${length} bytes, and the memory holds ${view.bytes}.`);
}

/** What a memory holds, up to its last byte that is not blank. Null if it is as new. */
function usedImage(board: Board, { id, type }: DeviceSpec): Uint8Array | null {
  const whole = board.contents(id)?.read();
  if (!whole) return null;
  const blank = type === 'w25q' || type === '24c256' ? 0xff : 0;
  let end = whole.length;
  while (end > 0 && whole[end - 1] === blank) end--;
  const image = whole.subarray(0, end);
  const asNew = type.startsWith('sd-card') ? formattedStart(whole.length) : new Uint8Array();
  const unchanged = end <= asNew.length && asNew.every((byte, at) => byte === whole[at]);
  return unchanged ? null : image;
}

/** A clash that came with a board file does not stand in the way of other changes. */
function refuseNewClash(device: DeviceSpec, old: DeviceSpec | undefined, wired: DeviceSpec[]): void {
  const others = wired.filter((other) => other !== old);
  const known = old ? clashesOf(old, others) : [];
  const clash = clashesOf(device, others).find((text) => !known.includes(text));
  if (clash) throw new Error(clash);
}

/**
 * Adds a device, or changes the one named `replaced`, whose memory then keeps its contents.
 * Self-wired instruments give up their pins to it. If this throws, the wiring is as it was.
 */
export function putDevice(board: Board, given: object, replaced: string | null): void {
  const { wiring } = board;
  const old = wiring.devices.find(({ id }) => id === replaced);
  const [device] = checkWiring({ ...wiring, devices: [{ ...old, ...given }] }).devices;
  const taken = Object.values(allPins(device));
  const kept = wiring.devices.filter(
    (other) => other === old || !isSelfWired(other) || !taken.includes(other.pins.pin),
  );
  refuseNewClash(device, old, kept);
  const devices = old ? kept.map((other) => (other === old ? device : other)) : [...kept, device];
  const image = old ? usedImage(board, old) : null;
  if (image && device.type.startsWith('sd-card') && device.size !== old?.size)
    throw new Error('A card that has been written to cannot change its size. Add a new card instead.');
  board.setWiring({ ...wiring, devices });
  if (!old || !image) return;
  try {
    checkFit(board, device.id, image.length);
  } catch (error) {
    board.setWiring(wiring);
    board.setContents(old.id, image);
    throw error;
  }
  board.setContents(device.id, image);
}
