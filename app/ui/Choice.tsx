import type { ReactElement } from 'react';

interface Props<Value> {
  label: string;
  /** Shown before it. The label alone names it for a screen reader. */
  caption?: string;
  value: Value;
  options: readonly (readonly [value: NoInfer<Value>, title: string])[];
  disabled?: boolean;
  onChange(value: Value): void;
}

/** A select whose values keep their type. */
export function Choice<Value>({
  label,
  caption,
  value,
  options,
  disabled,
  onChange,
}: Props<Value>): ReactElement {
  return (
    <span className="choice">
      {caption && <span aria-hidden="true">{caption}</span>}
      <select
        aria-label={label}
        disabled={disabled}
        value={String(value)}
        onChange={({ target }) => onChange(options[target.selectedIndex][0])}
      >
        {options.map(([option, title]) => (
          <option key={String(option)} value={String(option)}>
            {title}
          </option>
        ))}
      </select>
    </span>
  );
}
