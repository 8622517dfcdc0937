import { createContext, type ReactElement, type ReactNode, use } from 'react';
import { CloseButton } from './buttons';
import { dismissProblem, useProblem } from './problem';

const KINDS = {
  note: { classes: 'banner', hideLabel: 'Hide this note' },
  warning: { classes: 'banner caution', hideLabel: 'Hide this warning' },
  problem: { classes: 'problem', hideLabel: 'Dismiss' },
};

interface Props {
  kind?: keyof typeof KINDS;
  /** For a screen reader. */
  label?: string;
  className?: string;
  headline?: string;
  text: ReactNode;
  /** Buttons, or a progress bar. */
  children?: ReactNode;
  onHide?(): void;
}

export function Banner({
  kind = 'note',
  label,
  className = '',
  headline,
  text,
  children,
  onHide,
}: Props): ReactElement {
  const { classes, hideLabel } = KINDS[kind];
  return (
    <section
      className={`${classes} ${className}`}
      aria-label={label}
      role={kind === 'note' ? undefined : 'alert'}
    >
      <p role={kind === 'note' ? 'status' : undefined}>
        {headline && <strong>{headline}.</strong>} {text}
      </p>
      {children}
      {onHide && <CloseButton label={hideLabel} onClick={onHide} />}
    </section>
  );
}

/** What follows the message of each problem. */
export const ProblemHint = createContext('');

export function ProblemBanner(): ReactElement | null {
  const { problem } = useProblem();
  const hint = use(ProblemHint);
  if (!problem) return null;
  const text = (
    <>
      {problem.message} <span className="hint">{hint}</span>
    </>
  );
  return <Banner kind="problem" headline={problem.title} text={text} onHide={dismissProblem} />;
}
