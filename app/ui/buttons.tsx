import {
  type ComponentProps,
  type DOMAttributes,
  type KeyboardEvent,
  type ReactElement,
  useState,
} from 'react';
import { Icon } from './Icon';

interface CloseProps {
  /** Says what it closes or removes. */
  label: string;
  className?: string;
  onClick(): void;
}

export function CloseButton({ label, className = '', onClick }: CloseProps): ReactElement {
  return (
    <button className={`quiet ${className}`} aria-label={label} onClick={onClick}>
      <Icon name="close" />
    </button>
  );
}

interface FileProps extends ComponentProps<'input'> {
  /** With at least one file. */
  onPick(first: File, all: File[]): void;
}

/** A real file input that looks like a button. */
export function FileButton({ children, className = '', onPick, ...input }: FileProps): ReactElement {
  return (
    <label className={`button ${className}`}>
      {children}
      <input
        type="file"
        className="unseen"
        {...input}
        onChange={({ target }) => {
          const files = [...(target.files ?? [])];
          // Emptied, so that the same file can be picked again after a rebuild.
          target.value = '';
          if (files.length > 0) onPick(files[0], files);
        }}
      />
    </label>
  );
}

/** The props of an element that is down while a pointer or a key holds it. `onTap` takes a screen reader's bare click. */
export function useHold(
  onHold: (down: boolean) => void,
  onTap: () => void,
): DOMAttributes<Element> & { 'aria-pressed': boolean } {
  const [held, setHeld] = useState(false);
  function hold(down: boolean): void {
    if (down === held) return;
    setHeld(down);
    onHold(down);
  }
  function onKey(event: KeyboardEvent): void {
    if (event.key !== ' ' && event.key !== 'Enter') return;
    event.preventDefault();
    hold(event.type === 'keydown');
  }
  return {
    'aria-pressed': held,
    onPointerDown({ currentTarget, pointerId }) {
      currentTarget.setPointerCapture(pointerId);
      hold(true);
    },
    onLostPointerCapture: () => hold(false),
    onKeyDown: onKey,
    onKeyUp: onKey,
    onBlur: () => hold(false),
    onClick: ({ detail }) => detail === 0 && onTap(),
  };
}
