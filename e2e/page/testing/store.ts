// Reads the browser's store as docs/reference/formats.md describes it.
import type { Page } from '@playwright/test';

/** The files whose key matches, by key, as text. */
export function storedFiles(page: Page, pattern: RegExp) {
  return page.evaluate(async (pattern) => {
    const result = <T>(request: IDBRequest<T>) =>
      new Promise<T>((resolve) => (request.onsuccess = () => resolve(request.result)));
    const opening = indexedDB.open('k10board');
    opening.onupgradeneeded = () => opening.result.createObjectStore('boards');
    const database = await result(opening);
    const store = database.transaction('boards').objectStore('boards');
    const keys = (await result(store.getAllKeys())).map(String).filter((key) => pattern.test(key));
    const files = await Promise.all(keys.map((key) => result(store.get(key))));
    database.close();
    return Object.fromEntries(
      keys.map((key, index) => [key, new TextDecoder('latin1').decode(files[index])]),
    );
  }, pattern);
}

/** All the files of this name, joined. */
export async function kept(page: Page, name: string) {
  return Object.values(await storedFiles(page, new RegExp(`/${name}$`))).join();
}
