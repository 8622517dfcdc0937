// The Web Worker: a Host behind Comlink, on the browser's clock.
import { expose, proxy } from 'comlink';
import { Host } from './host/host';
import type { PinInstruments } from './instruments/pin-instruments';
import type { DebugSession } from './simulation/debugging/debug-session';
import type { DeviceEditor } from './simulation/devices/device-editor';

/** Browsers stretch nested timeouts to 4 ms. A message comes back at once, yet lets the page's calls in. */
const immediate = new MessageChannel();

function later(callback: () => void, milliseconds: number): void {
  if (milliseconds > 0) {
    setTimeout(callback, milliseconds);
    return;
  }
  immediate.port1.onmessage = callback;
  immediate.port2.postMessage(null);
}

/** Its tools go to the page as proxies, not as copies. */
class WorkerHost extends Host {
  override async deviceEditor(): Promise<DeviceEditor> {
    return proxy(await super.deviceEditor());
  }

  override async debugSession(): Promise<DebugSession> {
    return proxy(await super.debugSession());
  }

  override async pinInstruments(): Promise<PinInstruments> {
    return proxy(await super.pinInstruments());
  }
}

expose(new WorkerHost({ now: () => performance.now(), later }));
