import type { DeviceSpec, PinView } from '../../emulator';
import type { CatalogueEntry, CataloguePin, PinOffer } from '../../emulator/device-editor';

export type PinFacts = Pick<PinView, 'number' | 'name' | 'kind' | 'function' | 'used'>;

/** Lines that several devices on one bus have in common. */
const SHARED_FUNCTION = /^(I2C\d_|SPI\d_(SCK|SOUT|SIN)$)/;
/** JTAG and NMI have these after a reset. */
const DEBUG_PIN = /^PTA[0-5]$/;
/** In units of the distance between neighbouring pins. */
const COST = { otherModule: 5000, taken: 1000, busy: 300, otherPort: 40, wanted: -200, shared: -100 };

/** The instruments that the board gives itself make way for a device. */
function holdsItsPin({ id, type, pins }: DeviceSpec): boolean {
  return type === 'generator' || id !== `${type}-${pins.pin}`;
}

/** `SPI0` of `SPI0_SCK`. */
function moduleOf({ function: name }: PinOffer): string {
  return name.split('_')[0];
}

/** `SPI` of `SPI0_SCK`. */
function familyOf(offer: PinOffer): string {
  return moduleOf(offer).replace(/\d+$/, '');
}

function clash(a: PinOffer, b: PinOffer): boolean {
  return a.function !== a.pin && familyOf(a) === familyOf(b) && moduleOf(a) !== moduleOf(b);
}

/** An optional pin is wired if it belongs to the same kind of module as the first, and asks for a new function. */
function wiredAtFirst(roles: CataloguePin[]): CataloguePin[] {
  const asks = roles.map(({ offers }) => JSON.stringify(offers));
  const families = roles.map(({ offers }) => offers[0] && familyOf(offers[0]));
  return roles.filter(
    ({ optional }, index) =>
      !optional ||
      (families[index] && families[index] === families[0] && asks.indexOf(asks[index]) === index),
  );
}

/**
 * Pins for a new device: all of one module, close together and free. Best are those that the
 * firmware has already given the right function, then a bus that is already wired.
 */
export function defaultPins(
  entry: CatalogueEntry,
  pins: readonly PinFacts[],
  devices: readonly DeviceSpec[],
): Record<string, string> {
  const facts = new Map(pins.map((pin) => [pin.name, pin]));
  const factsOf = ({ pin }: PinOffer): PinFacts => facts.get(pin) as PinFacts;
  const holders = devices.filter(holdsItsPin).flatMap((device) => Object.entries(device.pins));
  const ports = pins.filter(({ kind }) => kind === 'port').map(({ name }) => ({ pin: name, function: name }));
  const roles = wiredAtFirst(entry.pins)
    .sort((a, b) => Number(b.offers.length > 0) - Number(a.offers.length > 0))
    .map(({ role, offers }) => ({ role, offers: offers.length > 0 ? offers : ports }));

  function cost(role: string, offer: PinOffer, chosen: PinOffer[]): number {
    if (chosen.some((other) => other.pin === offer.pin || other.function === offer.function)) return Infinity;
    const { used, number, function: current } = factsOf(offer);
    const held = holders.filter(([, pin]) => pin === offer.pin);
    const joinsBus = SHARED_FUNCTION.test(offer.function) && held.every(([other]) => other === role);
    const last = chosen.at(-1) ?? offer;
    let sum = Math.abs(number - factsOf(last).number);
    if (last.pin[2] !== offer.pin[2]) sum += COST.otherPort;
    if (chosen.some((other) => clash(other, offer))) sum += COST.otherModule;
    if (held.length > 0) sum += joinsBus ? COST.shared : COST.taken;
    if (used && current === offer.function) sum += current === offer.pin ? 0 : COST.wanted;
    else if (used || DEBUG_PIN.test(offer.pin)) sum += COST.busy;
    return sum;
  }

  function startingAt(anchor: PinOffer): { chosen: PinOffer[]; total: number } {
    const chosen: PinOffer[] = [];
    let total = 0;
    for (const { role, offers } of roles) {
      const candidates = chosen.length === 0 ? [anchor] : offers;
      const costs = candidates.map((offer) => cost(role, offer, chosen));
      const least = Math.min(...costs);
      chosen.push(candidates[costs.indexOf(least)]);
      total += least;
    }
    return { chosen, total };
  }

  if (roles.length === 0) return {};
  const best = roles[0].offers.map(startingAt).reduce((a, b) => (b.total < a.total ? b : a));
  return Object.fromEntries(roles.map(({ role }, index) => [role, best.chosen[index].pin]));
}
