import { type ReactElement, type ReactNode, useId, useLayoutEffect, useRef } from 'react';
import { create } from 'zustand';
import { Icon } from './Icon';
import { ProblemBar } from './ProblemBar';

export type DialogName = 'gallery' | 'boards' | 'share' | 'recorder' | 'palette';

export const useDialog = create<{ shown: DialogName | null }>(() => ({ shown: null }));

export function showDialog(shown: DialogName): void {
  useDialog.setState({ shown });
}

export function closeDialog(): void {
  useDialog.setState({ shown: null });
}

interface Props {
  title: string;
  className?: string;
  children: ReactNode;
  onClose?(): void;
}

/** Modal. Escape, or a click beside it, closes it, and the focus goes back to where it was. */
export function Dialog({ title, className, children, onClose = closeDialog }: Props): ReactElement {
  const dialog = useRef<HTMLDialogElement>(null);
  const heading = useId();
  useLayoutEffect(() => {
    const element = dialog.current;
    element?.showModal();
    return () => element?.close();
  }, []);
  return (
    <dialog
      ref={dialog}
      className={className}
      aria-labelledby={heading}
      onCancel={onClose}
      onMouseDown={({ target }) => target === dialog.current && onClose()}
    >
      <div className="dialog-body">
        <h2 id={heading}>{title}</h2>
        <ProblemBar />
        {children}
        <button className="quiet close" aria-label="Close" onClick={onClose}>
          <Icon name="close" />
        </button>
      </div>
    </dialog>
  );
}
