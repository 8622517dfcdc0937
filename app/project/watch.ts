// Runs a firmware file again after each rebuild, where the browser gives a lasting handle to it.
import { showProblem } from '../ui';
import { openFile, useFirmware } from './opening';

const INTERVAL_MS = 400;

declare global {
  interface Window {
    showOpenFilePicker?(): Promise<FileSystemFileHandle[]>;
  }
  interface DataTransferItem {
    getAsFileSystemHandle?(): Promise<FileSystemHandle | null>;
  }
}

export const CAN_WATCH = 'showOpenFilePicker' in window;

const stampOf = ({ lastModified, size }: File): string => `${lastModified} ${size}`;

/** A linker first removes the file and then writes it in pieces, so it must hold still for one interval. */
async function openAndWatch(file: File, handle: FileSystemFileHandle): Promise<void> {
  let [opened, seen] = [stampOf(file), ''];
  await openFile(file, handle);
  const look = async (): Promise<void> => {
    const present = await handle.getFile().catch(() => null);
    if (useFirmware.getState().watched !== handle) return;
    const stamp = present?.size ? stampOf(present) : '';
    if (present?.size && stamp === seen && stamp !== opened) {
      opened = stamp;
      await openFile(present, handle);
    }
    seen = stamp;
    setTimeout(look, INTERVAL_MS);
  };
  setTimeout(look, INTERVAL_MS);
}

/** Call it during the drop event. */
export async function openDropped(file: File, { dataTransfer, isTrusted }: DragEvent): Promise<void> {
  const item = [...(dataTransfer?.items ?? [])].find(({ kind }) => kind === 'file');
  const handle = CAN_WATCH && isTrusted ? await item?.getAsFileSystemHandle?.().catch(() => null) : null;
  return handle?.kind === 'file' ? openAndWatch(file, handle as FileSystemFileHandle) : openFile(file);
}

export async function pickAndWatch(): Promise<void> {
  try {
    const [handle] = (await window.showOpenFilePicker?.()) ?? [];
    await openAndWatch(await handle.getFile(), handle);
  } catch (error) {
    if ((error as Error).name !== 'AbortError') showProblem('Cannot watch the file', error);
  }
}

export function stopWatching(): void {
  useFirmware.setState({ watched: null });
}
