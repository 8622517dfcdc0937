import type { ReactElement } from 'react';
import type { DebugState } from '../../emulator/debug-session';
import { useStatus } from '../../emulator/worker';
import { debug } from './store';

export function ChecksPane({ state }: { state: DebugState }): ReactElement {
  const checked = useStatus('checkUninitialized');
  return (
    <div className="panel-body checks">
      <fieldset>
        <legend>Pause whenever a diagnostic with this code is raised</legend>
        {state.checks.map(([code, pauses]) => (
          <label key={code} className="figure">
            <input
              type="checkbox"
              checked={pauses}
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
