import { type KeyboardEvent, type PointerEvent, type ReactElement, useState } from 'react';
import { resize, SHARE_RANGE, useLayout } from '../project';

const KEY_STEP_PERCENT = 3;

/** The board lies before its splitter, and the terminal after its own. */
const PANELS = {
  board: { label: 'Width of the board', orientation: 'vertical', grow: 'ArrowRight', shrink: 'ArrowLeft' },
  terminal: {
    label: 'Height of the terminal',
    orientation: 'horizontal',
    grow: 'ArrowUp',
    shrink: 'ArrowDown',
  },
} as const;

type Panel = keyof typeof PANELS;

function shareAt(panel: Panel, splitter: Element, x: number, y: number): number {
  const { left, bottom, width, height } = (splitter.parentElement as Element).getBoundingClientRect();
  return Math.round(1000 * (panel === 'board' ? (x - left) / width : (bottom - y) / height)) / 10;
}

function presentShare(panel: Panel, splitter: Element): number {
  const { x, y, width, height } = splitter.getBoundingClientRect();
  return shareAt(panel, splitter, x + width / 2, y + height / 2);
}

/** Dragged, or moved with the arrow keys. Enter or a double click gives the panel its usual size. */
export function Splitter({ panel }: { panel: Panel }): ReactElement {
  const { label, orientation, grow, shrink } = PANELS[panel];
  const share = useLayout((layout) => layout[panel]);
  const [measured, setMeasured] = useState(50);

  function onKeyDown(event: KeyboardEvent): void {
    const step = KEY_STEP_PERCENT * (Number(event.key === grow) - Number(event.key === shrink));
    if (step === 0 && event.key !== 'Enter') return;
    event.preventDefault();
    resize(panel, step === 0 ? null : (share ?? presentShare(panel, event.currentTarget)) + step);
  }

  function onPointerMove({ currentTarget, pointerId, clientX, clientY }: PointerEvent): void {
    if (currentTarget.hasPointerCapture(pointerId))
      resize(panel, shareAt(panel, currentTarget, clientX, clientY));
  }

  return (
    <div
      className="splitter"
      role="separator"
      tabIndex={0}
      aria-label={label}
      aria-orientation={orientation}
      aria-valuemin={SHARE_RANGE.min}
      aria-valuemax={SHARE_RANGE.max}
      aria-valuenow={Math.round(share ?? measured)}
      onFocus={({ currentTarget }) => setMeasured(presentShare(panel, currentTarget))}
      onKeyDown={onKeyDown}
      onPointerDown={({ currentTarget, pointerId }) => currentTarget.setPointerCapture(pointerId)}
      onPointerMove={onPointerMove}
      onDoubleClick={() => resize(panel, null)}
    />
  );
}
