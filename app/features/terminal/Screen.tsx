import { type ReactElement, useEffect, useRef, useState } from 'react';
import { type Port, useFrame } from '../../emulator';
import { screenOf } from './port-screen';
import { useTerminalSettings } from './settings';

interface Props {
  port: Port;
  /** Opens the terminal's tools. Absent while they are open. */
  showTools?(): void;
}

function HexOffer({ port, showTools }: Required<Props>): ReactElement | null {
  const [binary, setBinary] = useState(false);
  const hex = useTerminalSettings((settings) => settings.hex);
  useFrame(() => setBinary(screenOf(port).binary.found));
  if (!binary || hex) return null;
  const accept = (): void => {
    useTerminalSettings.setState({ hex: true });
    showTools();
  };
  return (
    <button className="offer" onClick={accept}>
      Not text? Show as hex
    </button>
  );
}

export default function Screen({ port, showTools }: Props): ReactElement {
  const container = useRef<HTMLDivElement>(null);
  useEffect(() => screenOf(port).showIn(container.current as HTMLElement), [port]);
  return (
    <>
      <div ref={container} />
      {showTools && <HexOffer port={port} showTools={showTools} />}
    </>
  );
}
