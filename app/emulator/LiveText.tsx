import { type ReactElement, useRef } from 'react';
import { setText } from '../ui/canvas';
import type { Frame } from './types';
import { useFrame } from './worker';

/** Text that follows the frames without a render. */
export function LiveText({
  text,
  className,
}: {
  text: (frame: Frame) => string;
  className?: string;
}): ReactElement {
  const span = useRef<HTMLSpanElement>(null);
  useFrame((frame) => setText(span.current, text(frame)));
  return <span ref={span} className={className} />;
}
