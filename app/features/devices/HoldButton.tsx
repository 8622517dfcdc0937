import { type KeyboardEvent, type ReactElement, type ReactNode, useState } from 'react';

interface Props {
  children: ReactNode;
  onHold(down: boolean): void;
}

/** About as long as a tap of a finger. */
const TAP_MS = 150;

/** Down for as long as a pointer or a key holds it. */
export function HoldButton({ children, onHold }: Props): ReactElement {
  const [held, setHeld] = useState(false);
  function hold(down: boolean): void {
    if (down === held) return;
    setHeld(down);
    onHold(down);
  }
  const onKey = (down: boolean) => (event: KeyboardEvent) => {
    if (event.key !== ' ' && event.key !== 'Enter') return;
    event.preventDefault();
    hold(down);
  };
  return (
    <button
      className="hold"
      aria-pressed={held}
      onPointerDown={(event) => {
        event.currentTarget.setPointerCapture(event.pointerId);
        hold(true);
      }}
      onLostPointerCapture={() => hold(false)}
      onKeyDown={onKey(true)}
      onKeyUp={onKey(false)}
      onBlur={() => hold(false)}
      onClick={({ detail }) => {
        // A screen reader sends a bare click.
        if (detail !== 0) return;
        onHold(true);
        setTimeout(() => onHold(false), TAP_MS);
      }}
    >
      {children}
    </button>
  );
}
