import type { Wiring } from '../board';
import { refuseIfTooBig } from '../formats/picked-file';

const SILENCE_LIMIT_MS = 30_000;

/** Sends no cookies to other sites, and stops as soon as the size limit is passed. */
export async function download(url: string): Promise<Uint8Array> {
  const { protocol, host } = new URL(url);
  if (protocol !== 'https:' && protocol !== 'http:') {
    throw new Error('A firmware address must begin with https:// or http://.');
  }
  const transfer = new AbortController();
  async function awaitServer<Result>(step: Promise<Result>, failure: string): Promise<Result> {
    const timer = setTimeout(() => transfer.abort(), SILENCE_LIMIT_MS);
    try {
      return await step;
    } catch {
      throw new Error(
        transfer.signal.aborted ? `${host} was silent for ${SILENCE_LIMIT_MS / 1000} s.` : failure,
      );
    } finally {
      clearTimeout(timer);
    }
  }
  try {
    const response = await awaitServer(
      fetch(url, { signal: transfer.signal, credentials: 'same-origin', referrerPolicy: 'no-referrer' }),
      `${host} cannot be reached, or does not let other sites read the file (CORS).`,
    );
    if (!response.ok) throw new Error(`${host} answered with HTTP status ${response.status}.`);
    refuseIfTooBig(Number(response.headers.get('content-length')));
    const chunks: Uint8Array<ArrayBuffer>[] = [];
    const reader = response.body?.getReader();
    for (let size = 0; reader;) {
      const { value } = await awaitServer(reader.read(), `The download from ${host} broke off.`);
      if (!value) break;
      refuseIfTooBig((size += value.length));
      chunks.push(value);
    }
    return new Uint8Array(await new Blob(chunks).arrayBuffer());
  } finally {
    transfer.abort();
  }
}

export async function downloadWiring(url: string): Promise<Wiring> {
  const [{ readBoardFile }, bytes] = await Promise.all([import('../formats/board-file/read'), download(url)]);
  return readBoardFile(bytes);
}
