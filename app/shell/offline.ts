// The service worker, which keeps all of the page's files for use offline.
import { startUpEnded } from '../emulator';
import { restartPage } from '../project';
import { EMBEDDED } from '../ui';

async function register(onNewRelease: () => void): Promise<void> {
  const registration = await navigator.serviceWorker.register('sw.js');
  // The offer stands when another tab has taken the release: this one still runs the old.
  const offer = (): void => {
    if (registration.active && registration.waiting) onNewRelease();
  };
  const follow = (): void => registration.installing?.addEventListener('statechange', offer);
  registration.addEventListener('updatefound', follow);
  follow();
  offer();
}

/** Where it is refused, the page works as before, online. */
export function prepareOffline(onNewRelease: () => void): void {
  if (EMBEDDED || !import.meta.env.PROD) return;
  startUpEnded.then(() => register(onNewRelease)).catch(() => {});
}

export async function update(): Promise<void> {
  const waiting = (await navigator.serviceWorker.getRegistration())?.waiting;
  if (!waiting) return restartPage();
  waiting.addEventListener('statechange', () => waiting.state === 'activated' && void restartPage());
  waiting.postMessage({ type: 'SKIP_WAITING' });
}
