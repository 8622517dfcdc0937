// Small controls that the debugger's panes share.
import { type ReactElement, type ReactNode, type RefCallback, useCallback, useState } from 'react';
import { hexDigits, Icon, type IconName } from '../../ui';

interface ToolProps {
  icon: IconName;
  label: string;
  onClick(): void;
}

export function Tool({ icon, label, onClick }: ToolProps): ReactElement {
  return (
    <button className="tool" aria-label={label} title={label} onClick={onClick}>
      <Icon name={icon} />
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
      value={typed ?? hexDigits(value, 2 * bytes)}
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

interface FiguresProps {
  label: string;
  /** The titles of the columns: that of the names, then those of the numbers, then any others. */
  names: string;
  numbers: string[];
  others?: string[];
  children: ReactNode;
}

export function Figures({ label, names, numbers, others = [], children }: FiguresProps): ReactElement {
  return (
    <table className="figures" aria-label={label}>
      <thead>
        <tr>
          {[names, ...numbers, ...others].map((title) =>
            title ? (
              <th key={title} className={numbers.includes(title) ? 'number' : undefined}>
                {title}
              </th>
            ) : (
              <td key="" />
            ),
          )}
        </tr>
      </thead>
      <tbody>{children}</tbody>
    </table>
  );
}
