import { type ReactElement, useRef } from 'react';
import { setText } from '../ui';
import { useFrame } from './frames';
import type { Frame } from './types';

interface Props {
  text(frame: Frame): string;
  className?: string;
}

/** Text that follows the frames without a render. */
export function LiveText({ text, className }: Props): ReactElement {
  const span = useRef<HTMLSpanElement>(null);
  useFrame((frame) => setText(span.current, text(frame)));
  return <span ref={span} className={className} />;
}
