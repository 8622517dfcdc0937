import { useEffect, useState } from 'react';
import { useQuestion } from './changes';

/** A move that the board has not taken by then was refused, or overtaken by an undo or a move in time. */
const CATCH_UP_MS = 1000;

/** The value for a control to show: a person's move while it is on its way to the board, and else the board's own. */
export function useMove<Held>(wired: Held): [shown: Held, move: (value: Held) => void] {
  const [moved, setMoved] = useState<{ value: Held } | null>(null);
  const asking = useQuestion(({ question }) => question !== null);
  if (moved && (asking || moved.value === wired)) setMoved(null);
  useEffect(() => {
    if (!moved) return;
    const timer = setTimeout(() => setMoved(null), CATCH_UP_MS);
    return () => clearTimeout(timer);
  }, [moved]);
  return [moved ? moved.value : wired, (value) => setMoved({ value })];
}
