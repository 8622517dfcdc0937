import type { ReactElement } from 'react';
import { useStatus } from '../../emulator/worker';
import { commands } from '../../project/actions';

const RATES = [1e-6, 1e-5, 1e-4, 1e-3, 0.01, 0.1, 0.25, 0.5, 1, 2, 10, 100, Infinity];

function titleOf(rate: number): string {
  if (rate === 1 || rate === Infinity) return rate === 1 ? 'Real time' : 'Unlimited';
  return rate < 1 ? `1/${Math.round(1 / rate).toLocaleString('en')}` : `${rate}×`;
}

export function SpeedSelect(): ReactElement {
  return (
    <select
      aria-label="Pace"
      title="Pace: virtual over real time"
      value={useStatus('rate')}
      onChange={({ target }) => commands.setRate(Number(target.value))}
    >
      {RATES.map((rate) => (
        <option key={rate} value={rate}>
          {titleOf(rate)}
        </option>
      ))}
    </select>
  );
}
