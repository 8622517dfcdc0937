import {
  type KeyboardEvent,
  memo,
  type ReactElement,
  type ReactNode,
  useId,
  useLayoutEffect,
  useRef,
} from 'react';
import { useCommands } from '../../ui';

/** As in the style sheet. */
const LINE_HEIGHT = 19;
const BLOCK_LINES = 100;
const MOVES: Partial<Record<string, number>> = { ArrowUp: -1, ArrowDown: 1, PageUp: -15, PageDown: 15 };

export interface Line {
  margin: string;
  /** It can take a breakpoint. */
  code: boolean;
  content: ReactNode;
}

interface Props {
  label: string;
  lines: Line[];
  /** These are indices into `lines`. */
  current: number;
  cursor: number;
  breakpoints: Map<number, { enabled: boolean }>;
  onMove(index: number): void;
  onToggle(index: number): void;
}

interface BlockProps {
  id: string;
  lines: Line[];
  first: number;
  /** JSON: class names by index. As text, it lets a block that has not changed be skipped. */
  marks: string;
}

const Block = memo(function Block({ id, lines, first, marks }: BlockProps): ReactElement {
  const classes = new Map(JSON.parse(marks) as [number, string][]);
  const own = lines.slice(first, first + BLOCK_LINES);
  return (
    <div
      className={lines.length > 10 * BLOCK_LINES ? 'block lazy' : 'block'}
      style={{ height: own.length * LINE_HEIGHT }}
    >
      {own.map(({ margin, code, content }, offset) => {
        const mark = classes.get(first + offset) ?? '';
        return (
          <div
            key={offset}
            id={`${id}-${first + offset}`}
            role="option"
            aria-selected={mark.includes('cursor')}
            aria-current={mark.includes('current') || undefined}
            aria-description={mark.includes('breakpoint') ? 'Breakpoint' : undefined}
            className={`line ${mark}`}
            data-index={first + offset}
          >
            <span className={code ? 'margin code' : 'margin'}>{margin}</span>
            <span>{content}</span>
          </div>
        );
      })}
    </div>
  );
});

/** Lines with a margin for breakpoints. A click there, F9 or Enter sets one. */
export function Listing(props: Props): ReactElement {
  const { label, lines, current, cursor, breakpoints, onMove, onToggle } = props;
  const id = useId();
  const box = useRef<HTMLDivElement>(null);
  useLayoutEffect(() => {
    const { current: view } = box;
    const top = cursor * LINE_HEIGHT;
    if (!view || cursor < 0) return;
    if (top < view.scrollTop || top > view.scrollTop + view.clientHeight - LINE_HEIGHT)
      view.scrollTop = top - view.clientHeight / 3;
  }, [cursor, lines]);

  // The command is for the listing that has the focus, or else for the first.
  useCommands(() => {
    const active = document.activeElement?.closest('.listing') ?? document.querySelector('.listing');
    if (box.current !== active || cursor < 0) return [];
    return [{ label: 'Set or remove a breakpoint', shortcut: 'F9', effect: () => onToggle(cursor) }];
  });

  const marks = new Map(
    [...breakpoints].map(([index, { enabled }]) => [index, enabled ? 'breakpoint' : 'breakpoint off']),
  );
  marks.set(current, `${marks.get(current) ?? ''} current`);
  marks.set(cursor, `${marks.get(cursor) ?? ''} cursor`);

  function onKeyDown(event: KeyboardEvent): void {
    const move = MOVES[event.key];
    if (move) onMove(Math.min(Math.max(cursor + move, 0), lines.length - 1));
    else if (['Enter', ' '].includes(event.key) && cursor >= 0) onToggle(cursor);
    else return;
    event.preventDefault();
  }
  return (
    <div
      ref={box}
      className="listing source"
      role="listbox"
      aria-label={label}
      aria-activedescendant={lines[cursor] && `${id}-${cursor}`}
      tabIndex={0}
      onKeyDown={onKeyDown}
      onClick={(event) => {
        const target = event.target as HTMLElement;
        const line = target.closest<HTMLElement>('.line');
        if (line) (target.closest('.margin') ? onToggle : onMove)(Number(line.dataset.index));
      }}
    >
      {Array.from({ length: Math.ceil(lines.length / BLOCK_LINES) }, (_, block) => (
        <Block
          key={block}
          id={id}
          lines={lines}
          first={block * BLOCK_LINES}
          marks={JSON.stringify([...marks].filter(([index]) => Math.floor(index / BLOCK_LINES) === block))}
        />
      ))}
    </div>
  );
}
