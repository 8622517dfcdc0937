import { Emitter, type Unsubscribe } from './emitter';

export const SNAPSHOT_VERSION = 1;

export interface Snapshot {
  readonly version: number;
  readonly parts: Readonly<Record<string, unknown>>;
}

/** `save` returns plain data that shares nothing mutable; `restore` puts it back and has no other effect. */
export interface Saveable<Saved = unknown> {
  save(): Saved;
  restore(saved: Saved): void;
}

/** As `structuredClone` for a tree of plain data, and many times quicker on a small one. */
export function copyState<Value>(value: Value): Value {
  if (typeof value !== 'object' || value === null) return value;
  if (Array.isArray(value)) return value.map(copyState) as Value;
  if (ArrayBuffer.isView(value)) return (value as unknown as Uint8Array).slice() as Value;
  if (Object.getPrototypeOf(value) !== Object.prototype) return structuredClone(value);
  const copy = { ...value };
  for (const key in copy) if (typeof copy[key] === 'object') copy[key] = copyState(copy[key]);
  return copy;
}

/** Copies `source` into `target`. Typed arrays at the top level keep their identity; other values are replaced. */
export function assignState<State extends object>(target: State, source: State): void {
  for (const key in source) {
    const held = target[key];
    const value = source[key];
    if (ArrayBuffer.isView(held)) (held as unknown as Uint8Array).set(value as Uint8Array);
    else target[key] = copyState(value);
  }
}

/** All the state of one board, by name. */
export class Store {
  /** For caches that derive from saved state. */
  readonly restored = new Emitter();
  private readonly parts = new Map<string, Saveable>();

  add<Saved>(name: string, part: Saveable<Saved>): Unsubscribe {
    if (this.parts.has(name)) throw new Error(`Two pieces of state are named ${name}`);
    this.parts.set(name, part);
    return () => this.parts.delete(name);
  }

  /** Saves an object of plain data. */
  keep(name: string, state: object): Unsubscribe {
    return this.add(name, {
      save: () => copyState(state),
      restore: (saved) => assignState(state, saved),
    });
  }

  save(): Snapshot {
    const parts: Record<string, unknown> = {};
    this.parts.forEach((part, name) => (parts[name] = part.save()));
    return { version: SNAPSHOT_VERSION, parts };
  }

  /** Returns a function that restores the present state: quicker than a snapshot, which needs names. */
  checkpoint(): () => void {
    const parts = [...this.parts.values()];
    const saved = parts.map((part) => part.save());
    return () => {
      parts.forEach((part, index) => part.restore(saved[index]));
      this.restored.emit();
    };
  }

  restore(snapshot: Snapshot): void {
    if (snapshot.version !== SNAPSHOT_VERSION) {
      throw new Error(`The snapshot has version ${snapshot.version}; this release reads ${SNAPSHOT_VERSION}`);
    }
    const missing = [...this.parts.keys()].find((name) => !(name in snapshot.parts));
    if (missing) throw new Error(`The snapshot is of another board: it lacks ${missing}`);
    this.parts.forEach((part, name) => part.restore(snapshot.parts[name]));
    this.restored.emit();
  }
}
