import type { ReactElement } from 'react';
import type { Token } from './c-tokens';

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
