import { type ComponentType, type ReactElement, type ReactNode, useId, useLayoutEffect, useRef } from 'react';
import { create } from 'zustand';
import { ProblemBanner } from './Banner';
import { CloseButton } from './buttons';

export const useDialog = create<{ Shown: ComponentType | null }>(() => ({ Shown: null }));

/** `Shown` renders a `Dialog`, and may be lazy. */
export function showDialog(Shown: ComponentType): void {
  useDialog.setState({ Shown });
}

export function closeDialog(): void {
  useDialog.setState({ Shown: null });
}

/** A handler that first closes the dialog. */
export function closing(effect: () => unknown): () => void {
  return () => {
    closeDialog();
    effect();
  };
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
        <ProblemBanner />
        {children}
        <CloseButton className="close" label="Close" onClick={onClose} />
      </div>
    </dialog>
  );
}
