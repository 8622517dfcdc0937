import type { ReactElement } from 'react';
import { useStatus } from '../../emulator';

export function LastConversion({ pin }: { pin: string }): ReactElement {
  const conversion = useStatus('conversions')[pin];
  if (!conversion) return <span className="hint">not sampled</span>;
  const { adc, channel, code, bits } = conversion;
  return (
    <span className="hint" title={`The last conversion, on channel ${channel}`}>
      {adc} <strong className="figure">{code}</strong> at {bits} bits
    </span>
  );
}
