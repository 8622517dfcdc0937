// The service worker, which keeps all of the page's files for use offline.
import { create } from 'zustand';
import { EMBEDDED } from '../shell/embedding';
import { startUpEnded } from '../state/start-up';

/** Holds a later release of the page, once that has been downloaded. */
export const useUpdate = create<{ waiting: ServiceWorker | null }>(() => ({ waiting: null }));

async function register(): Promise<void> {
  const registration = await navigator.serviceWorker.register('sw.js');
  const offer = (): void => useUpdate.setState({ waiting: registration.active && registration.waiting });
  const follow = (): void => registration.installing?.addEventListener('statechange', offer);
  registration.addEventListener('updatefound', follow);
  follow();
  offer();
}

/** Where it is refused, the page works as before, online. */
export function prepareOffline(): void {
  if (EMBEDDED || !import.meta.env.PROD) return;
  startUpEnded.then(register).catch(() => {});
}

export function update(): void {
  navigator.serviceWorker.addEventListener('controllerchange', () => location.reload());
  useUpdate.getState().waiting?.postMessage({ type: 'SKIP_WAITING' });
}
