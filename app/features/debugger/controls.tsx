// Small controls that the debugger's panes share.
import { type ReactElement, type ReactNode, type RefCallback, useCallback, useState } from 'react';
import { digits } from './text';

const GLYPHS = {
  runBack: 'M13 3L6 8l7 5zM3 3v10',
  back: 'M13.5 9a5.5 5.5 0 0 0-10.4-2M2.5 3.5V7.5h4M8 12.5v.1',
  over: 'M2.5 9a5.5 5.5 0 0 1 10.4-2M13.5 3.5V7.5h-4M8 12.5v.1',
  into: 'M8 2v7.5M5 6.5l3 3 3-3M8 13.5v.1',
  out: 'M8 10V2.5M5 5.5l3-3 3 3M8 13.5v.1',
  next: 'M6 4l4 4-4 4',
  previous: 'M10 4L6 8l4 4',
  open: 'M4 6l4 4 4-4',
  remove: 'M4 4l8 8M12 4l-8 8',
  watchpoint: 'M8 2.5L13.5 8 8 13.5 2.5 8z',
  lastWrite: 'M2.5 8a5.5 5.5 0 1 0 1.7-4L2.5 5.7M2.5 2.7v3h3M8 5v3.2l2 1.3',
};

export type GlyphName = keyof typeof GLYPHS;

export function Glyph({ name }: { name: GlyphName }): ReactElement {
  return (
    <svg className="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={GLYPHS[name]} />
    </svg>
  );
}

export function Tool({
  glyph,
  label,
  onClick,
}: {
  glyph: GlyphName;
  label: string;
  onClick(): void;
}): ReactElement {
  return (
    <button className="tool" aria-label={label} title={label} onClick={onClick}>
      <Glyph name={glyph} />
    </button>
  );
}

const scrolled = new Map<string, number>();

/** For the content of a box that scrolls: it comes back to where it was left. */
export function useKeptScroll(name: string): RefCallback<HTMLElement> {
  return useCallback(
    (content) => {
      const box = content?.parentElement;
      if (!box) return;
      const note = (): void => void scrolled.set(name, box.scrollTop);
      box.scrollTop = scrolled.get(name) ?? 0;
      box.addEventListener('scroll', note);
      return () => box.removeEventListener('scroll', note);
    },
    [name],
  );
}

interface EntryProps {
  label: string;
  placeholder: string;
  children?: ReactNode;
  /** Text that is taken leaves the field. */
  onEnter(text: string): unknown;
}

export function Entry({ label, placeholder, children, onEnter }: EntryProps): ReactElement {
  const [text, setText] = useState('');
  return (
    <form
      className="entry"
      onSubmit={async (event) => {
        event.preventDefault();
        if (text.trim() !== '' && (await onEnter(text.trim()))) setText('');
      }}
    >
      {children}
      <input
        aria-label={label}
        placeholder={placeholder}
        value={text}
        maxLength={500}
        spellCheck={false}
        autoCapitalize="off"
        onChange={({ target }) => setText(target.value)}
      />
    </form>
  );
}

interface HexProps {
  label: string;
  /** Of the module's register that it is. */
  name?: string | null;
  value: number;
  bytes: number;
  onWrite(value: number): void;
}

/** Shows a live value, and holds what is typed until Enter writes it or Escape drops it. */
export function HexField({ label, name, value, bytes, onWrite }: HexProps): ReactElement {
  const [typed, setTyped] = useState<string | null>(null);
  return (
    <input
      className="hex"
      style={{ width: `calc(${2 * bytes}ch + 8px)` }}
      aria-label={label}
      value={typed ?? digits(value, bytes)}
      required
      pattern={`\\s*(0[xX])?[0-9a-fA-F]{1,${2 * bytes}}\\s*`}
      title={`${name ? `${name}: up` : 'Up'} to ${2 * bytes} hexadecimal digits`}
      spellCheck={false}
      onFocus={({ target }) => target.select()}
      onChange={({ target }) => setTyped(target.value)}
      onBlur={() => setTyped(null)}
      onKeyDown={({ key, currentTarget }) => {
        const enters = key === 'Enter' && typed !== null && currentTarget.reportValidity();
        if (enters) onWrite(parseInt(typed, 16));
        if (enters || key === 'Escape') setTyped(null);
      }}
    />
  );
}
