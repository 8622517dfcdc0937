import { type ReactElement, useEffect, useRef } from 'react';
import { endStartUp, type Port, useFrame } from '../../emulator';
import { setText } from '../../ui';
import { waitingChunks } from './backlog';

const SHOWN_CHUNKS = 100;
const SHOWN_CHARACTERS = 4000;
// eslint-disable-next-line no-control-regex -- These are what it removes.
const CONTROLS = /\x1b\[[\d;?]*[@-~]|[^\P{Cc}\t\n]/gu;

/** Stands in for the terminal until that has loaded. */
export function PlainText({ port }: { port: Port }): ReactElement {
  const element = useRef<HTMLPreElement>(null);
  const show = (): void => {
    const decoder = new TextDecoder();
    const text = waitingChunks(port)
      .slice(-SHOWN_CHUNKS)
      .map(({ bytes }) => decoder.decode(bytes, { stream: true }))
      .join('');
    setText(element.current, text.slice(-SHOWN_CHARACTERS).replace(CONTROLS, ''));
    if (text !== '') endStartUp();
  };
  useEffect(show);
  useFrame(({ serial }) => serial.length > 0 && show());
  return (
    <div className="plain-text">
      <pre ref={element} />
    </div>
  );
}
