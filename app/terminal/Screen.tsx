import { type ReactElement, useEffect, useRef } from 'react';
import type { Port } from '../types';
import { screenOf } from './port-screen';

export default function Screen({ port }: { port: Port }): ReactElement {
  const container = useRef<HTMLDivElement>(null);
  useEffect(() => screenOf(port).showIn(container.current as HTMLElement), [port]);
  return <div ref={container} />;
}
