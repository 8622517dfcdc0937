import { type ComponentProps, type ReactElement, type ReactNode, useId } from 'react';

export type Options<Value> = readonly (readonly [value: Value, title: string])[];

interface SelectProps<Value> extends Omit<ComponentProps<'select'>, 'value' | 'onChange'> {
  /** For a screen reader. */
  label?: string;
  value?: Value;
  /** Shown in place of a value, by a list that is picked from again and again. */
  prompt?: string;
  options: Options<Value>;
  onChange(value: NoInfer<Value>): void;
}

/** A select whose values keep their type. */
export function Select<Value>({
  label,
  value,
  prompt,
  options,
  onChange,
  ...select
}: SelectProps<Value>): ReactElement {
  return (
    <select
      {...select}
      aria-label={label}
      value={prompt ? '' : String(value)}
      onChange={({ target }) => onChange(options[target.selectedIndex - (prompt ? 1 : 0)][0])}
    >
      {prompt && (
        <option value="" disabled>
          {prompt}
        </option>
      )}
      {options.map(([option, title]) => (
        <option key={String(option)} value={String(option)}>
          {title}
        </option>
      ))}
    </select>
  );
}

export function optionsOf<Value>(
  values: readonly Value[],
  titleOf: (value: Value) => string = String,
): Options<Value> {
  return values.map((value) => [value, titleOf(value)]);
}

/** Options from a table of titles. */
export function optionsFrom<Value extends string>(titles: Record<Value, string>): Options<Value> {
  return Object.entries(titles) as [Value, string][];
}

/** A select with a word before it. */
export function Choice<Value>({
  caption,
  ...select
}: SelectProps<Value> & { caption?: string }): ReactElement {
  return (
    <span className="choice">
      {caption && <span aria-hidden="true">{caption}</span>}
      <Select {...select} />
    </span>
  );
}

interface FieldProps {
  label: string;
  className?: string;
  /** Gives the control, which takes this id. */
  children(id: string): ReactNode;
}

export function Field({ label, className = 'stacked', children }: FieldProps): ReactElement {
  const id = useId();
  return (
    <div className={className}>
      <label htmlFor={id}>{label}</label>
      {children(id)}
    </div>
  );
}

interface CheckboxProps extends Omit<ComponentProps<'label'>, 'onChange'> {
  checked: boolean;
  onChange(checked: boolean): void;
}

export function Checkbox({ checked, onChange, children, ...label }: CheckboxProps): ReactElement {
  return (
    <label className="check" {...label}>
      <input type="checkbox" checked={checked} onChange={({ target }) => onChange(target.checked)} />
      {children}
    </label>
  );
}

/** Why a form was not taken. Takes no room while there is no reason. */
export function Refusal({ children }: { children: string }): ReactElement | null {
  if (children === '') return null;
  return (
    <p className="refusal" role="alert">
      {children}
    </p>
  );
}
