import type { ReactElement } from 'react';
import { debugSession, type ProfileView } from '../../emulator/debug-session';
import { formatAddress, formatCount, formatPercent } from '../../ui';
import { Figures } from './controls';
import { debug, useLook } from './store';

function Interrupts({ interrupts }: ProfileView): ReactElement {
  return (
    <Figures label="Interrupts taken" names="Interrupt" numbers={['Count', 'Least latency', 'Mean', 'Most']}>
      {interrupts.map(({ name, count, latency }) => (
        <tr key={name}>
          <th scope="row">{name}</th>
          <td className="number">{formatCount(count)}</td>
          {(['least', 'mean', 'most'] as const).map((kind) => (
            <td key={kind} className="number">
              {latency ? `${formatCount(latency[kind])} cycles` : '–'}
            </td>
          ))}
        </tr>
      ))}
    </Figures>
  );
}

function Functions({ functions, cycles: total }: ProfileView): ReactElement {
  return (
    <Figures label="Cycles by function" names="Function" numbers={['Cycles', 'Share']} others={['']}>
      {functions.map(({ name, cycles }) => (
        <tr key={name}>
          <th scope="row">{name}</th>
          <td className="number">{formatCount(cycles)}</td>
          <td className="number">{formatPercent(cycles / (total || 1))}</td>
          <td className="share">
            <i style={{ width: `${(100 * cycles) / (total || 1)}%` }} />
          </td>
        </tr>
      ))}
    </Figures>
  );
}

export function ProfilePane(): ReactElement | null {
  const profile = useLook(() => debugSession.profile());
  if (!profile) return null;
  const { recording, samples, mainStack, interrupts } = profile;
  return (
    <div className="pane">
      <div className="bar">
        <button onClick={() => debug.setProfiling(!recording)}>
          {recording ? 'Stop recording' : 'Record a profile'}
        </button>
        <span className="hint">
          {mainStack
            ? `The main stack has used at most ${formatCount(mainStack.top - mainStack.lowest)} bytes, down to ${formatAddress(mainStack.lowest)}.`
            : 'The main stack has not been used.'}
        </span>
      </div>
      {samples === 0 ? (
        <p className="placeholder">
          {recording ? 'Run the board' : 'Record while the board runs'}, to see where its cycles go and how
          late its interrupts are.
        </p>
      ) : (
        <div className="panel-body" tabIndex={0}>
          {interrupts.length > 0 && <Interrupts {...profile} />}
          <Functions {...profile} />
          <p className="hint footnote">
            Cycles are estimates from {formatCount(samples)} samples, taken at jittered times about 100 µs
            apart. Interrupts are counted exactly.
          </p>
        </div>
      )}
    </div>
  );
}
