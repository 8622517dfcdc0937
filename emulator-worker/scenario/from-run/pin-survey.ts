// Watches the outputs of a running board around a few moments, and says what a test can expect of them there.
import type { Board } from '../../board';
import type { Step } from '../../formats/scenario/steps';
import { EPOCH, type Measurement } from '../../kernel';
import { signalOf } from '../steps/pins';

const MILLISECOND = 10n ** 9n;
/** A check holds for this long before and after its moment, so a rebuild may be that much early or late. */
export const LEEWAY = 10n * MILLISECOND;
/** In per cent, on top of what the signal itself varies. */
const TOLERANCE = { least: 2, most: 25 };
/** Edges that make two whole periods. */
const PERIODIC_EDGES = 5;
/** A pin that changes with no steady rhythm must make this share of its edges. */
const EDGE_SHARE = 0.8;
const FEWEST_COUNTED_EDGES = 4;
const TIMER_OUTPUT = /^FTM\d_CH/;

/** What is expected of one pin at one moment. */
export interface PinChecks {
  /** A level or a frequency; with the duty, if that stands still. */
  readonly signal?: Step;
  /** A duty that is on the move. */
  readonly duty?: Step;
  readonly edges?: Step;
}

interface Watched {
  readonly floating: boolean;
  /** It is one of a device's several lines, whose levels matter only through what the device does. */
  readonly onBus: boolean;
  readonly looks: Measurement[];
}

/** The middle of the values, and a tolerance that takes them all. Null if they are too far apart. */
function spanOf(values: readonly number[], digits: number): { value: number; tolerance: number } | null {
  const [least, most] = [Math.min(...values), Math.max(...values)];
  const percent = TOLERANCE.least + Math.round((100 * (most - least)) / (most + least));
  const value = Number(((least + most) / 2).toPrecision(digits));
  return least > 0 && percent <= TOLERANCE.most ? { value, tolerance: percent / 100 } : null;
}

/** The frequencies of the last two periods, or 0 for a signal that has stopped or only just begun. */
function ratesOf(look: Measurement): number[] {
  const ages = look.edgeAges.slice(-PERIODIC_EDGES);
  return ages.length < PERIODIC_EDGES ? [0] : [signalOf(look).hz, 1 / (ages[0] - ages[2])];
}

function checksOf(pin: string, { floating, onBus, looks }: Watched): PinChecks {
  const rate = spanOf(looks.flatMap(ratesOf), 4);
  if (rate) {
    const { value: hz, tolerance } = rate;
    const signal = { kind: 'expect-pwm', pin, hz, tolerance } as const;
    const duty = spanOf(
      looks.map((look) => signalOf(look).duty),
      3,
    );
    if (!duty) return { signal };
    if (duty.tolerance <= tolerance) return { signal: { ...signal, duty: duty.value } };
    return { signal, duty: { kind: 'expect-pwm', pin, duty: duty.value, tolerance: duty.tolerance } };
  }
  if (onBus) return {};
  const [{ level, edges }] = looks;
  const steady = looks.every((look) => look.edges === edges);
  return {
    ...(steady && { signal: { kind: 'expect-pin', pin, value: floating ? 'z' : level } }),
    ...(edges >= FEWEST_COUNTED_EDGES && {
      edges: { kind: 'expect-edges', pin, min: Math.floor(edges * EDGE_SHARE) },
    }),
  };
}

/** The pins that the firmware drives itself or from a timer. */
function outputsOf(board: Board): Map<string, Watched> {
  const buses = board.wiring.devices
    .map(({ pins }) => Object.values(pins))
    .filter(({ length }) => length > 1);
  return new Map(
    board
      .pins()
      .filter(({ direction, forced }) => direction === 'output' && forced === 'z')
      .filter((pin) => pin.function === pin.name || TIMER_OUTPUT.test(pin.function))
      .map(({ name, floating }) => [name, { floating, onBus: buses.flat().includes(name), looks: [] }]),
  );
}

/** The result fills as the board runs. The moments are in order, and more than two leeways apart. */
export function surveyPins(board: Board, moments: readonly bigint[]): Map<bigint, Map<string, PinChecks>> {
  const found = new Map<bigint, Map<string, PinChecks>>();
  function* look(): Generator<bigint, void> {
    for (const moment of moments) {
      let outputs: Map<string, Watched> | undefined;
      for (let time = moment - LEEWAY; time < moment + LEEWAY; time += MILLISECOND) {
        while (board.picoseconds < time) yield time;
        for (const [pin, { looks }] of (outputs ??= outputsOf(board))) looks.push(board.measure(pin));
      }
      found.set(moment, new Map([...(outputs ?? [])].map(([pin, watched]) => [pin, checksOf(pin, watched)])));
    }
  }
  const looking = look();
  const proceed = (): void => {
    const next = looking.next();
    if (!next.done) timer.after(Math.min(Number(next.value - board.picoseconds), EPOCH));
  };
  const timer = board.context('pin survey').timer('look', proceed);
  proceed();
  return found;
}
