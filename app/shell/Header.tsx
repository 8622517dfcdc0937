import { type ReactElement, useEffect } from 'react';
import { useReady, useStatus } from '../emulator/worker';
import { openFile, useFirmware } from '../project/opening';
import { stopWatching } from '../project/watch';
import { shortcutText } from '../ui/commands';
import { showDialog } from '../ui/Dialog';
import { addressOfFullPage, EMBEDDED } from '../ui/embedding';
import { FileButton } from '../ui/FileButton';
import { Icon } from '../ui/Icon';
import { toggleTheme, useTheme } from '../ui/theme';
import { PALETTE_SHORTCUT } from './commands';

function FirmwareName(): ReactElement {
  const description = useFirmware(({ demo }) => demo?.description);
  const name = useStatus('name');
  useEffect(() => void (document.title = `${name} · K10 Board`), [name]);
  return (
    <>
      <strong>{name}</strong> <span title={description}>{description}</span>
    </>
  );
}

function Actions(): ReactElement {
  const { dark } = useTheme();
  const ready = useReady();
  const watching = useFirmware(({ watched }) => watched !== null);
  return (
    <>
      {watching && (
        <button className="watching" title="It runs again after each rebuild" onClick={stopWatching}>
          <Icon name="eye" /> Stop watching
        </button>
      )}
      <div className="actions">
        <button onClick={() => showDialog('gallery')}>
          <Icon name="grid" /> Demos
        </button>
        <button onClick={() => showDialog('boards')}>
          <Icon name="save" /> Boards
        </button>
        <FileButton className="primary open-file" onPick={(file) => void openFile(file)}>
          <Icon name="open" /> Open firmware
        </FileButton>
        <button disabled={!ready} onClick={() => showDialog('share')}>
          <Icon name="share" /> Share
        </button>
      </div>
      <div className="extras">
        <button className="quiet commands" aria-label="Commands" onClick={() => showDialog('palette')}>
          <Icon name="search" /> <kbd aria-hidden="true">{shortcutText(PALETTE_SHORTCUT)}</kbd>
        </button>
        <button className="quiet" aria-label={dark ? 'Light theme' : 'Dark theme'} onClick={toggleTheme}>
          <Icon name={dark ? 'sun' : 'moon'} />
        </button>
      </div>
    </>
  );
}

export function Header(): ReactElement {
  const opening = useFirmware((state) => state.opening);
  const ready = useReady();
  return (
    <header className="header">
      <h1>
        <img src="icon.svg" alt="" width={26} height={26} /> K10 Board
      </h1>
      <p className="firmware" role="status" aria-label="Running">
        {opening ? `Opening ${opening}…` : ready && <FirmwareName />}
      </p>
      {opening && <progress className="opening" aria-label="Opening" />}
      {EMBEDDED ? (
        <a className="button" href={addressOfFullPage()} target="_blank" rel="noopener">
          Full page
        </a>
      ) : (
        <Actions />
      )}
    </header>
  );
}
