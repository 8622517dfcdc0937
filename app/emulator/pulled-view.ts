import { useEffect, useEffectEvent, useRef, useState } from 'react';
import { presentStatus, useFrame } from './frames';
import type { Frame } from './types';
import { ViewQueue } from './view-queue';

/** In each animation frame, shows one view and asks for another, unless neither the request nor the board has moved. */
export function usePulledView<Request, View>(
  request: () => Request | null,
  pull: (request: Request) => Promise<View | undefined>,
  show: (view: View, request: Request) => void,
  ignoresBoard: (request: Request) => boolean = () => false,
): void {
  const [queue] = useState(() => new ViewQueue<Request, View>());
  const history = useRef<Frame['history'] | null>(null);
  const lastKey = useRef('');
  useFrame((frame) => (history.current = frame.history));

  const onAnimationFrame = useEffectEvent((time: number): void => {
    queue.showNext(show);
    const status = presentStatus();
    const asked = queue.full ? null : request();
    if (!asked || !status || !history.current) return;
    // A running board has moved, even if the frame that says so is late.
    const moment = status.running ? time : `${history.current.present} ${history.current.end}`;
    const key = `${status.generation} ${ignoresBoard(asked) ? '' : moment} ${JSON.stringify(asked)}`;
    if (key === lastKey.current) return;
    lastKey.current = key;
    queue.add(
      asked,
      pull(asked).then((view) => view ?? null),
    );
  });

  useEffect(() => {
    let handle = requestAnimationFrame(function tick(time) {
      handle = requestAnimationFrame(tick);
      onAnimationFrame(time);
    });
    return () => cancelAnimationFrame(handle);
  }, []);
}
