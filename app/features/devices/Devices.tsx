import { lazy, type ReactElement, Suspense } from 'react';
import { type DeviceSpec, useStatus } from '../../emulator';

const Cards = lazy(() => import('./Cards'));

/** The others are whole on the board, or among the analog inputs. */
export function hasCard({ type }: DeviceSpec): boolean {
  return !['led', 'button', 'slider', 'generator'].includes(type);
}

export function Devices(): ReactElement {
  const devices = useStatus('devices').filter(hasCard);
  return <Suspense>{devices.length > 0 && <Cards devices={devices} />}</Suspense>;
}
