import type { KeyboardEvent, ReactElement } from 'react';

interface Props<Key> {
  label: string;
  /** The id of the element that shows the selected tab. */
  panel: string;
  tabs: { key: Key; title: string }[];
  selected: Key;
  onSelect(key: NoInfer<Key>): void;
}

const STEPS: Record<string, number | undefined> = { ArrowLeft: -1, ArrowRight: 1 };

export function Tabs<Key extends string | number>({
  label,
  panel,
  tabs,
  selected,
  onSelect,
}: Props<Key>): ReactElement {
  function onKeyDown(event: KeyboardEvent<HTMLElement>): void {
    const step = STEPS[event.key];
    if (!step) return;
    const next = (tabs.findIndex(({ key }) => key === selected) + step + tabs.length) % tabs.length;
    onSelect(tabs[next].key);
    (event.currentTarget.children[next] as HTMLElement).focus();
  }
  return (
    <div className="tabs" role="tablist" aria-label={label} onKeyDown={onKeyDown}>
      {tabs.map(({ key, title }) => (
        <button
          key={key}
          role="tab"
          aria-selected={key === selected}
          aria-controls={panel}
          tabIndex={key === selected ? 0 : -1}
          onClick={() => onSelect(key)}
        >
          {title}
        </button>
      ))}
    </div>
  );
}
