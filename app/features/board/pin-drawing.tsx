// What the drawings of both packages share.
import { type ReactElement, type SVGProps, useRef } from 'react';
import { type PinView, useFrame, useStatus } from '../../emulator';
import { actions, describePin, selectPin } from '../../project';

export const MARKERS = {
  output: 'M-3.5 -3.8L3.8 0L-3.5 3.8z',
  input: 'M3.5 -3.8L-3.8 0L3.5 3.8z',
  analog: 'M0 -3L3 0L0 3L-3 0z',
  none: '',
};

/** A click drives an input to its other level, and the next lets it go. */
function toggleDrive({ name, direction, forced }: PinView, high: boolean): void {
  if (forced !== 'z' && typeof forced !== 'object') actions.setPin(name, 'z');
  else if (direction === 'input') actions.setPin(name, high ? 0 : 1);
}

/**
 * The props of the group that holds a package's pins: their levels follow the frames, and they take clicks and keys.
 * `neighbour` gives the number of the pin that a key moves to.
 */
export function usePinGroup(
  focused: number,
  neighbour: (key: string) => number | undefined,
): SVGProps<SVGGElement> {
  const pins = useStatus('pins');
  const group = useRef<SVGGElement>(null);
  const elements = (): SVGGElement[] => [...(group.current?.children ?? [])] as SVGGElement[];
  const elementOf = (number: number): SVGGElement | undefined =>
    elements().find(({ dataset }) => Number(dataset.pin) === number);

  useFrame(({ activity }) => {
    for (const { dataset } of elements()) {
      const level = activity[Number(dataset.pin) - 1];
      if (dataset.level !== level) dataset.level = level;
    }
  });

  function activate(number: number): void {
    selectPin(number);
    toggleDrive(pins[number - 1], elementOf(number)?.dataset.level === 'high');
  }

  return {
    ref: group,
    role: 'group',
    onClick({ target }) {
      const pin = (target as Element).closest<SVGGElement>('.pin');
      if (pin) activate(Number(pin.dataset.pin));
    },
    onKeyDown(event) {
      const next = neighbour(event.key);
      if (next) {
        selectPin(next);
        elementOf(next)?.focus();
      } else if (event.key === 'Enter' || event.key === ' ') activate(focused);
      else return;
      event.preventDefault();
    },
  };
}

interface Props extends SVGProps<SVGGElement> {
  pin: PinView;
  /** Such as `Ball D3`. */
  place: string;
  selected: boolean;
}

export function PinButton({ pin, place, selected, children, ...group }: Props): ReactElement {
  const { number, name, kind, direction, used, forced } = pin;
  const title = `${place}, ${name}: ${describePin(pin)}${forced === 'z' ? '' : ', driven from outside'}`;
  const classes = `pin ${kind} ${direction}${used ? ' used' : ''}${selected ? ' selected' : ''}`;
  return (
    <g className={classes} role="button" aria-label={title} data-pin={number} {...group}>
      <title>{title}</title>
      {children}
    </g>
  );
}
