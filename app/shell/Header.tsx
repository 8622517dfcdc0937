import { type ReactElement, useEffect } from 'react';
import { useReady, useStatus } from '../emulator';
import { showBoards } from '../features/boards';
import { showGallery } from '../features/gallery';
import { showShare } from '../features/share';
import { openFile, stopWatching, useFirmware } from '../project';
import { addressOfFullPage, EMBEDDED, FileButton, Icon, shortcutText, toggleTheme, useTheme } from '../ui';
import { SHOW_PALETTE } from './Palette';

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
        <button onClick={showGallery}>
          <Icon name="grid" /> Demos
        </button>
        <button onClick={showBoards}>
          <Icon name="save" /> Boards
        </button>
        <FileButton className="primary open-file" onPick={(file) => openFile(file)}>
          <Icon name="open" /> Open firmware
        </FileButton>
        <button disabled={!ready} onClick={showShare}>
          <Icon name="share" /> Share
        </button>
      </div>
      <div className="extras">
        <button className="quiet commands" aria-label="Commands" onClick={SHOW_PALETTE.effect}>
          <Icon name="search" /> <kbd aria-hidden="true">{shortcutText(SHOW_PALETTE.shortcut)}</kbd>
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
