import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { pullFrames } from './emulator';
import { followAddress, lateInstruments, startKeeping } from './project';
import { App } from './shell/App';
import { pageCommands } from './shell/commands';
import { FEATURES } from './shell/features';
import { PageFault } from './shell/PageFault';
import { EMBEDDED, listenForShortcuts, offerCommands } from './ui';

for (const { lateSettings = {} } of FEATURES)
  for (const [name, load] of Object.entries(lateSettings)) lateInstruments.set(name, load);
offerCommands(pageCommands);
document.documentElement.classList.toggle('embedded', EMBEDDED);
createRoot(document.getElementById('root') as HTMLElement).render(
  <StrictMode>
    <PageFault>
      <App />
    </PageFault>
  </StrictMode>,
);
pullFrames();
followAddress();
startKeeping();
if (!EMBEDDED) listenForShortcuts();
