import type { ReactElement } from 'react';
import { useStatus } from '../../emulator';
import type { DebugState } from '../../emulator/debug-session';
import { Checkbox } from '../../ui';
import { debug } from './store';

export function ChecksPane({ state }: { state: DebugState }): ReactElement {
  const checked = useStatus('checkUninitialized');
  return (
    <div className="panel-body checks">
      <fieldset>
        <legend>Pause whenever a diagnostic with this code is raised</legend>
        {state.checks.map(([code, pauses]) => (
          <Checkbox
            key={code}
            className="figure"
            checked={pauses}
            onChange={(on) => debug.setPauseOn(code, on)}
          >
            {code}
          </Checkbox>
        ))}
      </fieldset>
      <Checkbox className="" checked={checked} onChange={debug.setCheckUninitialized}>
        Check for reads of RAM that has never been written
      </Checkbox>
      <p className="hint">Switching it starts the board anew. While it is on, the board is much slower.</p>
    </div>
  );
}
