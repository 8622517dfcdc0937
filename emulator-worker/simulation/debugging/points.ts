import type { WatchedRange } from '../../cpu';
import type { Standpoint } from '../../debug/standpoint';
import { hex, type Unsubscribe } from '../../kernel';
import type { Follower } from './follow';
import { NUMBER, place, type Placed, type Target } from './placing';
import type { KeptPoint, PointSpec, PointView } from './protocol';

const MAX_POINTS = 200;
const LOST = 'It could not be followed into this build. Set it again.';

interface Point extends Placed {
  readonly id: number;
  enabled: boolean;
  problem: string | null;
}

/** True if it means something in one build only. */
function isPositional(spec: PointSpec): boolean {
  return spec.kind === 'watch' ? NUMBER.test(spec.expression) : spec.kind !== 'function';
}

function followed(spec: PointSpec, follower: Follower): PointSpec | null {
  if (spec.kind === 'line') {
    const line = follower.line(spec);
    return line && { ...spec, ...line };
  }
  if (spec.kind === 'address') {
    const address = follower.code(spec.address);
    return address === null ? null : { ...spec, address };
  }
  if (spec.kind !== 'watch') return spec;
  const address = follower.data(Number(spec.expression));
  if (address === Number(spec.expression)) return spec;
  return address === null ? null : { ...spec, expression: hex(address) };
}

/** Breakpoints and watchpoints as a person named them, so that they can be placed again in a rebuilt firmware. */
export class Points {
  private points: Point[] = [];
  private removers: Unsubscribe[] = [];
  private nextId = 1;

  constructor(private readonly target: Target) {}

  /** Replaces all points. `follower` leads from the build that they were set in; with `lost`, nothing does. */
  adopt(kept: readonly KeptPoint[], follower: Follower | 'same' | 'lost'): void {
    this.points = kept.slice(0, MAX_POINTS).map(({ spec, title, enabled, lost }) => {
      const unplaced = { id: this.nextId++, spec, title, enabled, stops: new Map(), range: null };
      let now: PointSpec | null = spec;
      if (lost || (isPositional(spec) && follower === 'lost')) now = null;
      else if (isPositional(spec) && typeof follower === 'object') now = followed(spec, follower);
      try {
        return now
          ? { ...unplaced, ...place(this.target, now), problem: null }
          : { ...unplaced, problem: LOST };
      } catch (error) {
        return { ...unplaced, problem: (error as Error).message };
      }
    });
    this.apply();
  }

  kept(): KeptPoint[] {
    return this.points.map(({ spec, title, enabled, problem }) => ({
      spec,
      title,
      enabled,
      lost: problem === LOST,
    }));
  }

  /** One that is there already is switched on. One of that title that has no place makes way. */
  add(spec: PointSpec): void {
    const placed = place(this.target, spec);
    const key = ({ title, stops, range }: Placed): string =>
      JSON.stringify([title, [...stops.keys()], range]);
    const same = this.points.find((point) => key(point) === key(placed));
    if (same) return this.enable(same.id, true);
    this.points = this.points.filter(({ title, problem }) => problem === null || title !== placed.title);
    if (this.points.length === MAX_POINTS) throw new Error(`At most ${MAX_POINTS} points can be set.`);
    this.points.push({ id: this.nextId++, enabled: true, problem: null, ...placed });
    this.apply();
  }

  enable(id: number, enabled: boolean): void {
    for (const point of this.points) if (point.id === id) point.enabled = enabled;
    this.apply();
  }

  remove(id: number): void {
    this.points = this.points.filter((point) => point.id !== id);
    this.apply();
  }

  titleOf({ address, length, kind }: WatchedRange): string {
    const matches = ({ range }: Point): boolean =>
      range?.address === address && range.length === length && range.kind === kind;
    return this.points.find(matches)?.title ?? hex(address);
  }

  /** Of several breakpoints at one address, the outermost comes first in the source. */
  standpointAt(address: number): Standpoint | null {
    const all = this.points.flatMap(({ enabled, stops }) => (enabled && stops.get(address)) || []);
    return all.sort((a, b) => a.depth - b.depth).at(0) ?? null;
  }

  list(): PointView[] {
    return this.points.map(({ id, spec, title, enabled, stops, problem }) => {
      const places = [...stops].map(([address, stop]) => ({
        ...this.target.inspector.placeOf(address, stop),
        ...(spec.kind === 'line' && { file: spec.file, line: spec.line }),
      }));
      return { id, title, trigger: spec.kind === 'watch' ? spec.access : 'break', enabled, places, problem };
    });
  }

  private apply(): void {
    const enabled = this.points.filter((point) => point.enabled);
    const { debug } = this.target;
    for (const remove of this.removers) remove();
    this.removers = enabled.flatMap(({ stops, range }) =>
      range ? [debug.addWatchpoint(range)] : [...stops.keys()].map((address) => debug.addBreakpoint(address)),
    );
  }
}
