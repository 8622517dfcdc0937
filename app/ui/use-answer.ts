import { useEffect, useRef, useState } from 'react';

/** Asks again whenever one of `reasons` changes, and keeps the last answer meanwhile. `ask` must not reject. */
export function useAnswer<Answer>(ask: () => Promise<Answer>, reasons: unknown[]): Answer | undefined {
  const [latest, setLatest] = useState<{ number: number; answer?: Answer }>({ number: 0 });
  const asked = useRef(0);
  useEffect(() => {
    const number = ++asked.current;
    void ask().then((answer) => setLatest((known) => (number > known.number ? { number, answer } : known)));
    // eslint-disable-next-line react-hooks/exhaustive-deps -- The caller names them.
  }, reasons);
  return latest.answer;
}
