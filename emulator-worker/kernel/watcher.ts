import type { Level } from './wave';

interface WatchedNet {
  catchUp(): Level;
  watchersChanged(): void;
}

/** Hears every edge of a net while it is enabled. A wave costs events only while some watcher is. */
export class Watcher {
  /** Set directly only to restore a snapshot. */
  active = false;
  /** The level that it last heard, or found when it was enabled. */
  level: Level = 0;

  constructor(
    private readonly net: WatchedNet,
    readonly listener: (level: Level) => void,
    /** If given, it hears only of edges to this level. */
    readonly only: Level | null = null,
  ) {}

  enable(enabled = true): void {
    if (enabled === this.active) return;
    this.level = this.net.catchUp();
    this.active = enabled;
    this.net.watchersChanged();
  }
}
