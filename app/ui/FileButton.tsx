import type { ReactElement, ReactNode } from 'react';

interface Props {
  children: ReactNode;
  accept?: string;
  className?: string;
  onPick(file: File): void;
}

/** A real file input that looks like a button. */
export function FileButton({ children, accept, className = '', onPick }: Props): ReactElement {
  return (
    <label className={`button ${className}`}>
      {children}
      <input
        type="file"
        className="unseen"
        accept={accept}
        onChange={({ target }) => {
          const file = target.files?.[0];
          // Emptied, so that the same file can be picked again after a rebuild.
          target.value = '';
          if (file) onPick(file);
        }}
      />
    </label>
  );
}
