export type Unsubscribe = () => void;

export class Emitter<Arguments extends unknown[] = []> {
  // A removal replaces it and an addition only extends it, so neither disturbs an `emit` that is under way.
  private listeners: ((...values: Arguments) => void)[] = [];

  /** `onListeners` hears of each listener that comes or goes. */
  constructor(private readonly onListeners: (() => void) | null = null) {}

  get count(): number {
    return this.listeners.length;
  }

  on(listener: (...values: Arguments) => void): Unsubscribe {
    this.listeners.push(listener);
    this.onListeners?.();
    return () => {
      this.listeners = this.listeners.filter((other) => other !== listener);
      this.onListeners?.();
    };
  }

  emit(...values: Arguments): void {
    const { listeners } = this;
    for (let index = 0, count = listeners.length; index < count; index++) listeners[index](...values);
  }
}
