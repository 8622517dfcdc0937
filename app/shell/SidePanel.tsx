import { lazy, type ReactElement, Suspense, useEffect } from 'react';
import { useStatus } from '../emulator/worker';
import { AnalogPanel } from '../features/analog/AnalogPanel';
import { Devices, hasCard } from '../features/devices/Devices';
import { Scopes } from '../features/scope/Scopes';
import { useKeptMain } from '../project/kept-sources';
import { showView, useLayout } from '../project/layout';
import { useFirmware } from '../project/opening';
import { Tabs } from '../ui/Tabs';
import { offerCommands } from './commands';

export const AnalyserPanel = lazy(() => import('../features/analyser/AnalyserPanel'));
const Oscilloscope = lazy(() => import('../features/scope/Oscilloscope'));
const PinTable = lazy(() => import('../features/pins/PinTable'));
const Source = lazy(async () => ({ default: (await import('../features/source/Source')).Source }));
const WiringPanel = lazy(() => import('../features/wiring/WiringPanel'));

const TABS = [
  { key: 'instruments', title: 'Instruments' },
  { key: 'analyser', title: 'Analyser' },
  { key: 'scope', title: 'Scope' },
  { key: 'pins', title: 'Pins' },
  { key: 'wiring', title: 'Wiring' },
  { key: 'source', title: 'Source' },
];

export function SidePanel(): ReactElement {
  const demo = useFirmware((state) => state.demo);
  const wanted = useLayout(({ view }) => view);
  const main = useKeptMain();
  const tabs = TABS.filter(({ key }) => demo || main || key !== 'source');
  // Below both devices and scopes, the sliders would be out of view.
  const crowded = useStatus('devices').some(hasCard);
  useEffect(() =>
    offerCommands(() =>
      tabs.map(({ key, title }, index) => ({
        label: `View: ${title}`,
        shortcut: `Alt+Shift+${index + 1}`,
        effect: () => showView(key),
      })),
    ),
  );
  const shown = tabs.find(({ key }) => key === wanted) ?? tabs[0];
  return (
    <section className="panel instruments">
      <div className="panel-head">
        <Tabs label="Views" panel="side-view" tabs={tabs} selected={shown.key} onSelect={showView} />
      </div>
      <div id="side-view" className="panel-body" role="tabpanel" aria-label={shown.title} tabIndex={0}>
        <Suspense>{shown.key === 'source' && <Source demo={demo} kept={main} />}</Suspense>
        <Suspense>{shown.key === 'analyser' && <AnalyserPanel />}</Suspense>
        <Suspense>{shown.key === 'scope' && <Oscilloscope />}</Suspense>
        <Suspense>{shown.key === 'pins' && <PinTable />}</Suspense>
        <Suspense>{shown.key === 'wiring' && <WiringPanel />}</Suspense>
        <div hidden={shown.key !== 'instruments'}>
          <Devices />
          {!crowded && <Scopes />}
          <AnalogPanel key={useStatus('rewirings')} />
          {crowded && <Scopes />}
        </div>
      </div>
    </section>
  );
}
