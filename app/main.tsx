import { StrictMode } from 'react';
import { createRoot } from 'react-dom/client';
import { pullFrames } from './emulator/worker';
import { startKeeping } from './project/keeping';
import { followAddress } from './project/opening';
import { App } from './shell/App';
import { prepareOffline } from './shell/offline';
import { PageFault } from './shell/PageFault';
import { listenForShortcuts } from './ui/commands';
import { EMBEDDED } from './ui/embedding';
import './ui/base.css';
import './shell/shell.css';
import './features/board/board.css';
import './shell/instruments.css';
import './ui/dialog.css';
import './shell/panels.css';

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
prepareOffline();
if (!EMBEDDED) listenForShortcuts();
