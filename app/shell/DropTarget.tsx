import { type ReactElement, useEffect, useState } from 'react';
import { openDropped, useFirmware, useLayout } from '../project';
import { isSourceName } from '../project/source-text';

function carriesFiles({ dataTransfer }: DragEvent): boolean {
  return dataTransfer?.types.includes('Files') ?? false;
}

/** Whoever drops a C file on a demo's board expects it to run, and is told why it cannot. */
function isForDebugger({ name }: File): boolean {
  return isSourceName(name) && (useLayout.getState().debugging || useFirmware.getState().demo === null);
}

/** Takes a file that is dropped anywhere on the page. */
export function DropTarget(): ReactElement | null {
  const [depth, setDepth] = useState(0);
  useEffect(() => {
    const listening = new AbortController();
    const listen = (
      type: 'dragenter' | 'dragover' | 'dragleave' | 'drop',
      handle?: (event: DragEvent, taken: boolean) => void,
    ): void =>
      addEventListener(
        type,
        (event) => {
          if (!carriesFiles(event)) return;
          const taken = event.defaultPrevented;
          event.preventDefault();
          handle?.(event, taken);
        },
        { signal: listening.signal },
      );
    listen('dragover');
    listen('dragenter', () => setDepth((count) => count + 1));
    listen('dragleave', () => setDepth((count) => Math.max(count - 1, 0)));
    listen('drop', (event, taken) => {
      setDepth(0);
      // Something on the page, such as a card, has taken the files.
      if (taken) return;
      const files = [...(event.dataTransfer?.files ?? [])];
      const folders = [...(event.dataTransfer?.items ?? [])]
        .flatMap((item) => item.webkitGetAsEntry() ?? [])
        .filter(({ isDirectory }) => isDirectory);
      if (files.length === 1 && folders.length === 0 && !isForDebugger(files[0]))
        void openDropped(files[0], event);
      else void import('./dropping').then(({ takeDrop }) => takeDrop(files, folders));
    });
    return () => listening.abort();
  }, []);
  if (depth === 0) return null;
  return (
    <div className="drop-target">
      <strong>Drop to run</strong>
      Firmware (ELF, Intel HEX, S-record or binary), a project, a board file, or a folder of sources
    </div>
  );
}
