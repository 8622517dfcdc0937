import type { ReactElement } from 'react';
import { debug } from '../state/debugger';
import { useStatus } from '../state/emulator';
import type { DiagnosticCode } from '../types';
import type { DebugState } from './types';

/** A record, so that the compiler notices a code that is missing. */
const CODES = Object.keys({
  'adc-early-read': 0,
  'baud-mismatch': 0,
  'clock-gate': 0,
  'clock-out-of-range': 0,
  'debug-pins-taken': 0,
  'dma-unrouted': 0,
  fault: 0,
  'flash-collision': 0,
  'flash-refused': 0,
  'flash-secured': 0,
  'ftm-pending': 0,
  'i2c-no-answer': 0,
  'interrupt-storm': 0,
  'masked-spin': 0,
  'needs-debugger': 0,
  'nmi-pin': 0,
  'not-modelled': 0,
  'pin-contention': 0,
  'pin-not-muxed': 0,
  'sram-boundary': 0,
  'stack-overflow': 0,
  'stuck-polling': 0,
  'uart-overrun': 0,
  'unhandled-interrupt': 0,
  'uninitialized-read': 0,
  'watchdog-reset': 0,
  'wrong-silicon': 0,
} satisfies Record<DiagnosticCode, 0>) as DiagnosticCode[];

export function ChecksPane({ state }: { state: DebugState }): ReactElement {
  const checked = useStatus('checkUninitialized');
  return (
    <div className="panel-body checks">
      <fieldset>
        <legend>Pause whenever a diagnostic with this code is raised</legend>
        {CODES.map((code) => (
          <label key={code} className="figure">
            <input
              type="checkbox"
              checked={state.pauseOn.includes(code)}
              onChange={({ target }) => debug.setPauseOn(code, target.checked)}
            />
            {code}
          </label>
        ))}
      </fieldset>
      <label>
        <input
          type="checkbox"
          checked={checked}
          onChange={({ target }) => debug.setCheckUninitialized(target.checked)}
        />
        Check for reads of RAM that has never been written
      </label>
      <p className="hint">Switching it starts the board anew. While it is on, the board is much slower.</p>
    </div>
  );
}
