import { type ReactElement, Suspense } from 'react';
import { useStatus } from '../emulator';
import { AnalogPanel } from '../features/analog/AnalogPanel';
import { Devices, hasCard } from '../features/devices/Devices';
import type { Tab } from '../features/feature';
import { Scopes } from '../features/scope/Scopes';
import { type Demo, showView, useFirmware, useKeptSources, useLayout } from '../project';
import { type Command, Tabs } from '../ui';
import { FEATURES } from './features';

function Instruments(): ReactElement {
  // Below both devices and scopes, the sliders would be out of view.
  const crowded = useStatus('devices').some(hasCard);
  return (
    <>
      <Devices />
      {!crowded && <Scopes />}
      <AnalogPanel key={useStatus('rewirings')} />
      {crowded && <Scopes />}
    </>
  );
}

/** It stays in the page behind the other tabs, so that its sounds go on. */
const FIRST_TAB: Tab = { key: 'instruments', title: 'Instruments', Panel: Instruments };

function tabsFor(demo: Demo | null, sources: ReadonlyMap<string, Uint8Array>): Tab[] {
  const tabs = FEATURES.flatMap(({ tab }) => tab ?? []);
  return [FIRST_TAB, ...tabs.filter(({ applies }) => applies?.({ demo, sources }) ?? true)];
}

export function tabCommands(): Command[] {
  return tabsFor(useFirmware.getState().demo, useKeptSources.getState().files).map(
    ({ key, title }, index) => ({
      label: `View: ${title}`,
      shortcut: `Alt+Shift+${index + 1}`,
      effect: () => showView(key),
    }),
  );
}

export function SidePanel(): ReactElement {
  const demo = useFirmware((state) => state.demo);
  const tabs = tabsFor(demo, useKeptSources().files);
  const wanted = useLayout(({ view }) => view);
  const shown = tabs.find(({ key }) => key === wanted) ?? FIRST_TAB;
  return (
    <section className="panel instruments">
      <div className="panel-head">
        <Tabs label="Views" panel="side-view" tabs={tabs} selected={shown.key} onSelect={showView} />
      </div>
      <div id="side-view" className="panel-body" role="tabpanel" aria-label={shown.title} tabIndex={0}>
        <Suspense key={shown.key}>{shown !== FIRST_TAB && <shown.Panel />}</Suspense>
        <div hidden={shown !== FIRST_TAB}>
          <Instruments />
        </div>
      </div>
    </section>
  );
}
