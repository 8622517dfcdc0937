import { attempt, dismissProblem } from './problem';

const DOWNLOAD_MS = 60_000;

/** Hands a file to the browser's downloads. */
export function saveFile(name: string, content: string | Uint8Array): void {
  const link = document.createElement('a');
  link.href = URL.createObjectURL(new Blob([content as BlobPart], { type: 'application/octet-stream' }));
  link.download = name;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), DOWNLOAD_MS);
}

/** For content that the worker may refuse to give. The refusal is shown under `title`. */
export function attemptSave(title: string, name: string, content: Promise<string | Uint8Array>): void {
  void attempt(
    title,
    content.then((given) => saveFile(name, given)),
    dismissProblem,
  );
}
