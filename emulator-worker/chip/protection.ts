import { BusMaster, type ModuleLayout } from '../kernel';
import { buildCrc } from '../modules/crc';
import { Aips } from '../modules/protection/aips';
import { buildCrossbar } from '../modules/protection/axbs';
import { Mcm } from '../modules/protection/mcm';
import { EXECUTE, Mpu, READ, WRITE } from '../modules/protection/mpu';
import type { Fabric } from './fabric';
import { type InstanceName, LAYOUTS } from './layouts';
import { SLOT_SIZE } from './peripheral-bridge';

const SLOTS_PER_BRIDGE = 128;

/** The first register of each name: enough to find every slot that a module takes. */
function registerAddresses(base: number, layout: ModuleLayout): number[] {
  return Object.values(layout).map(({ at }) => base + (typeof at === 'number' ? at : at[0][1]));
}

function wireBridgeRights(fabric: Fabric): void {
  // GPIO shares the second bridge's crossbar port, but is not behind the bridge.
  const gpioStart = fabric.instance('PTA').base;
  const addresses = Object.entries(fabric.part.instances).flatMap(([name, { base }]) =>
    registerAddresses(base, LAYOUTS[name as InstanceName] ?? {}),
  );
  const bridges = (['AIPS0', 'AIPS1'] as const).map((name) => {
    const slots = addresses
      .filter((address) => address < gpioStart)
      .map((address) => Math.floor((address - fabric.instance(name).base) / SLOT_SIZE))
      .filter((slot) => slot >= 0 && slot < SLOTS_PER_BRIDGE);
    return fabric.add(name, (context) => new Aips(context, fabric.bus, slots));
  });
  fabric.bridge.permits = (address, write, module) =>
    address >= gpioStart ||
    bridges[(address >>> 19) & 1].permits((address >>> 12) % SLOTS_PER_BRIDGE, write, module);
}

function wireMemoryRights(fabric: Fabric): void {
  const { bus, core } = fabric;
  const { flashSize, ramStart, ramSize } = fabric.memories.main;
  const mpu = fabric.has('MPU') ? fabric.add('MPU', (context) => new Mpu(context, bus)) : null;
  const mcm = fabric.has('MCM') ? fabric.add('MCM', (context) => new Mcm(context, bus)) : null;
  const grants: Mpu['grants'] = (...request) => !mpu || mpu.grants(...request);
  bus.permits = (address, write) => {
    const permitted = (!mpu || mpu.permits(address, write)) && (!write || !mcm || mcm.permitsWrite(address));
    if (!permitted) bus.stableUntil = 0;
    return permitted;
  };

  const chooseGuardedMasters = (): void => {
    bus.guardedMasters = 0;
    for (const master of Object.values(BusMaster)) {
      const rights = READ | WRITE | (master === BusMaster.Core ? EXECUTE : 0);
      if (mcm?.protectsSram || !grants(master, rights, 0, 2 ** 32)) bus.guardedMasters |= 1 << master;
    }
  };
  const update = (): void => {
    chooseGuardedMasters();
    const unhindered =
      !mcm?.protectsSram &&
      grants(BusMaster.Core, READ | EXECUTE, 0, flashSize) &&
      grants(BusMaster.Core, READ | WRITE | EXECUTE, ramStart, ramStart + ramSize);
    core.routeThroughBus('protection', !unhindered);
  };
  mpu?.changed.on(update);
  mcm?.changed.on(update);
  const context = fabric.context('protection');
  context.onReset(update);
  context.onRestore(chooseGuardedMasters);
}

export function wireProtection(fabric: Fabric): void {
  wireMemoryRights(fabric);
  if (fabric.has('AIPS0')) wireBridgeRights(fabric);
  if (fabric.has('AXBS')) fabric.add('AXBS', (context) => buildCrossbar(context, fabric.bus));
  if (fabric.has('CRC')) fabric.add('CRC', buildCrc);
}
