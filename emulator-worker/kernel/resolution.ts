// What several drivers make of one net.
import type { Diagnostics } from './diagnostics';
import { type Driver, Strength } from './driver';
import type { Level } from './wave';

/** Two low-impedance drivers further apart than this fight each other. */
const CONTENTION_VOLTS = 0.5;

/** Equally strong drivers meet in the middle. NaN when nothing drives. Waves stand at `assumed`, if it is given. */
export function resolveVolts(drivers: readonly Driver[], assumed: Level | null): number {
  let strongest = 0;
  let sum = 0;
  let count = 0;
  for (let index = 0; index < drivers.length; index++) {
    const driver = drivers[index];
    if (driver.value === null || driver.strength < strongest) continue;
    const volts = driver.volts(assumed);
    if (Number.isNaN(volts)) continue;
    if (driver.strength > strongest) sum = count = 0;
    strongest = driver.strength;
    sum += volts;
    count++;
  }
  return sum / count;
}

/** The strength is 0 if none drives. */
export function strongestOf(drivers: readonly Driver[]): { volts: number; strength: number } {
  const driving = drivers.filter((driver) => !Number.isNaN(driver.volts(null)));
  const strength = Math.max(0, ...driving.map((driver) => driver.strength));
  return { volts: resolveVolts(driving, null) || 0, strength };
}

export function contend(drivers: readonly Driver[], assumed: Level | null): boolean {
  let previous = NaN;
  for (const driver of drivers) {
    const volts = driver.strength >= Strength.Output ? driver.volts(assumed) : NaN;
    if (Math.abs(volts - previous) > CONTENTION_VOLTS) return true;
    if (!Number.isNaN(volts)) previous = volts;
  }
  return false;
}

export function reportContention(diagnostics: Diagnostics, drivers: readonly Driver[], net: string): void {
  const names = drivers
    .filter((driver) => driver.strength >= Strength.Output && driver.value !== null)
    .map((driver) => driver.name)
    .sort();
  diagnostics.report(
    'pin-contention',
    `On ${net}, ${names.join(' and ')} drive against each other. Make one of them an input or an open drain (on the chip, PCR[ODE]).`,
  );
}
