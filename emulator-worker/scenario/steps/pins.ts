import { matchName, pinName } from '../../board/names';
import { pinValueText } from '../../formats/scenario/fields';
import type { StepOf } from '../../formats/scenario/steps';
import type { Measurement } from '../../kernel';
import { compare, near, rounded, withinText } from '../compare';
import type { Session } from '../session';

const DEFAULT_TOLERANCE = 0.01;
/** A signal whose last edge is older than this many of its periods has stopped. */
const STALE_PERIODS = 1.5;

/** With the id of a device, `pin` is one of that device's. Any other `part-id` stands for the chip. */
function pinOf({ board }: Session, step: { readonly pin: string; readonly 'part-id'?: string }): string {
  const wanted = step['part-id']?.trim().toLowerCase();
  const pins = board.wiring.devices.find(({ id }) => id.toLowerCase() === wanted)?.pins;
  return pins ? pins[matchName(step.pin, Object.keys(pins), `pin of ${wanted}`)] : pinName(step.pin);
}

export function setPin(session: Session, step: StepOf<'set-pin'>): void {
  session.board.setPin(pinOf(session, step), step.value);
}

export function expectPin(session: Session, step: StepOf<'expect-pin'>): void {
  const { value, tolerance = DEFAULT_TOLERANCE } = step;
  const net = session.board.net(pinOf(session, step));
  const analog = typeof value === 'object';
  session.expect(() => {
    const actual = net.floating ? 'z' : analog ? { volts: rounded(net.volts) } : net.level;
    const alike =
      analog && typeof actual === 'object' ? near(net.volts, value.volts, tolerance) : actual === value;
    if (alike) return null;
    return {
      expected: pinValueText(value) + (analog ? withinText(tolerance) : ''),
      actual: actual === 'z' ? 'z (nothing drives or pulls it)' : String(pinValueText(actual)),
    };
  }, step.timeout);
}

function pwmText(hz: number | undefined, duty: number | undefined): string {
  const parts = [hz !== undefined && `${rounded(hz)} Hz`, duty !== undefined && `duty ${rounded(duty)}`];
  return parts.filter(Boolean).join(', ');
}

/** Of the last full period. A signal that has stopped is 0 Hz, with its level for a duty. */
export function signalOf({ level, edgeAges, hz, duty }: Measurement): { hz: number; duty: number } {
  const steady = hz === null || (edgeAges.at(-1) ?? 0) * hz > STALE_PERIODS;
  return steady ? { hz: 0, duty: level } : { hz, duty: duty ?? 0 };
}

export function expectEdges(session: Session, step: StepOf<'expect-edges'>): void {
  const pin = pinOf(session, step);
  session.expect(() => {
    const { edges } = session.board.measure(pin);
    return compare({ text: `${edges} edges`, number: edges }, step);
  }, step.timeout);
}

export function expectPwm(session: Session, step: StepOf<'expect-pwm'>): void {
  const { tolerance = DEFAULT_TOLERANCE } = step;
  const pin = pinOf(session, step);
  session.expect(() => {
    const { hz, duty } = signalOf(session.board.measure(pin));
    if (near(hz, step.hz ?? hz, tolerance) && near(duty, step.duty ?? duty, tolerance)) return null;
    return {
      expected: pwmText(step.hz, step.duty) + withinText(tolerance),
      actual: hz === 0 ? `a steady ${duty}` : pwmText(hz, duty),
    };
  }, step.timeout);
}
