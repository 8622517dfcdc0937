import { Fragment, type ReactElement, useEffect, useMemo, useState } from 'react';
import { type Demo, demoFile } from '../../project/opening';
import { decodeSource } from '../../project/source-text';
import { type Token, tokenLines } from '../../ui/tokens';

export function Coloured({ tokens }: { tokens: Token[] }): (ReactElement | string)[] {
  return tokens.map(({ kind, text }, index) =>
    kind === 'plain' ? (
      text
    ) : (
      <span key={index} className={kind}>
        {text}
      </span>
    ),
  );
}

/** A demo's `main.c`, or else the one that is kept with the board. */
export function Source({ demo, kept }: { demo: Demo | null; kept?: Uint8Array }): ReactElement {
  const [fetched, setSource] = useState('');
  const source = useMemo(
    () => (demo || !kept ? fetched : decodeSource(kept).join('\n')),
    [demo, kept, fetched],
  );
  useEffect(() => {
    if (!demo) return;
    let wanted = true;
    void fetch(demoFile(demo, 'main.c'))
      .then((response) => (response.ok ? response.text() : Promise.reject()))
      .catch(() => '// The source did not load.')
      .then((text) => wanted && setSource(text));
    return () => {
      wanted = false;
    };
  }, [demo]);
  return (
    <pre className="source">
      <code>
        {tokenLines([source]).map((tokens, index) => (
          <Fragment key={index}>
            <Coloured tokens={tokens} />
            {'\n'}
          </Fragment>
        ))}
      </code>
    </pre>
  );
}
