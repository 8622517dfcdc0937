import { BoardError } from '../../board';
import type { Unsubscribe } from '../../kernel';

export const MAX_POINTS = 1024;

/** Breakpoints or watchpoints, which GDB names again when it removes them. */
export class PointSet<Key> {
  private readonly removers = new Map<Key, Unsubscribe>();

  get size(): number {
    return this.removers.size;
  }

  has(key: Key): boolean {
    return this.removers.has(key);
  }

  set(key: Key, on: boolean, add: () => Unsubscribe): void {
    if (on && this.size >= MAX_POINTS) throw new BoardError('Too many points');
    this.removers.get(key)?.();
    if (on) this.removers.set(key, add());
    else this.removers.delete(key);
  }

  clear(): void {
    for (const remove of this.removers.values()) remove();
    this.removers.clear();
  }
}
