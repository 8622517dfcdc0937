import {
  type KeyboardEvent,
  type PointerEvent,
  type ReactElement,
  type RefObject,
  useEffect,
  useEffectEvent,
  useRef,
} from 'react';
import { useStatus } from '../../emulator';
import { instruments, type LogicRequest, type LogicView } from '../../emulator/instruments';
import { usePulledView } from '../../emulator/pulled-view';
import { actions } from '../../project';
import { attempt, sizeOf } from '../../ui';
import { drawLogic, ROW_HEIGHT, RULER_HEIGHT } from './draw-logic';
import { goToCursor, useAnalyser, zoom } from './store';

const SNAP_PIXELS = 6;
const DRAG_PIXELS = 4;
const NO_EDGE = 'Cannot find the edge';

interface Props {
  /** The latest that was drawn. */
  shownRef: RefObject<LogicView | null>;
  onView(view: LogicView, request: LogicRequest): void;
}

function setCursor(index: number, time: number | null): void {
  useAnalyser.setState(({ cursors }) => ({ cursors: index === 0 ? [time, cursors[1]] : [cursors[0], time] }));
}

export function LogicScreen({ shownRef, onView }: Props): ReactElement {
  const canvas = useRef<HTMLCanvasElement>(null);
  const drag = useRef<{ x: number; start: number; moved: boolean } | null>(null);
  const rows = useAnalyser(({ channels, decoders }) => channels.length + decoders.length);
  const running = useStatus('running');

  usePulledView(
    () => {
      const { channels, decoders, span, start, trigger, cursors } = useAnalyser.getState();
      const { width: columns, height } = sizeOf(canvas.current);
      const [paused, listsAll] = [!running, !running || start !== null];
      return columns
        ? { channels, decoders, span, start, trigger, columns, listsAll, height, cursors, paused }
        : null;
    },
    (request) => attempt('The analyser has failed', instruments.logic(request)),
    (view, request) => {
      shownRef.current = view;
      if (canvas.current) drawLogic(canvas.current, view, request, request);
      onView(view, request);
      const { trigger } = useAnalyser.getState();
      if (trigger && trigger === request.trigger && trigger.after !== null && view.triggeredAt !== null) {
        actions.pause();
        const cursors: [number, null] = [view.triggeredAt, null];
        useAnalyser.setState({ start: view.start, cursors, trigger: { ...trigger, after: null } });
      }
    },
  );

  const hold = (): number => {
    const start = useAnalyser.getState().start ?? shownRef.current?.start ?? 0;
    useAnalyser.setState({ start });
    return start;
  };

  const onWheel = useEffectEvent((event: WheelEvent): void => {
    event.preventDefault();
    const width = canvas.current?.clientWidth ?? 1;
    const sideways = Math.abs(event.deltaX) > Math.abs(event.deltaY);
    if (sideways || !running) hold();
    if (sideways) useAnalyser.setState(({ span }) => ({ start: hold() + (span * event.deltaX) / width }));
    else
      zoom(2 ** Math.max(Math.min(event.deltaY / (event.deltaMode ? 5 : 200), 1), -1), event.offsetX / width);
  });
  useEffect(() => {
    const element = canvas.current;
    const listener = (event: WheelEvent): void => onWheel(event);
    element?.addEventListener('wheel', listener, { passive: false });
    return () => element?.removeEventListener('wheel', listener);
  }, []);

  function onPointerMove({ clientX, currentTarget }: PointerEvent): void {
    const held = drag.current;
    if (!held || (!held.moved && Math.abs(clientX - held.x) < DRAG_PIXELS)) return;
    held.moved = true;
    useAnalyser.setState(({ span }) => ({
      start: held.start - (span * (clientX - held.x)) / currentTarget.clientWidth,
    }));
  }

  async function onPointerUp({ nativeEvent, currentTarget, shiftKey }: PointerEvent): Promise<void> {
    const { offsetX, offsetY } = nativeEvent;
    const held = drag.current;
    drag.current = null;
    if (!held || held.moved) return;
    const { channels, span } = useAnalyser.getState();
    const pixel = span / currentTarget.clientWidth;
    const time = held.start + offsetX * pixel;
    const row = Math.floor((offsetY - RULER_HEIGHT) / ROW_HEIGHT);
    useAnalyser.setState(channels[row] ? { start: held.start, row } : { start: held.start });
    const edge = channels[row]
      ? await attempt(NO_EDGE, instruments.edgeNear(channels[row], time, SNAP_PIXELS * pixel))
      : null;
    setCursor(shiftKey ? 1 : 0, edge ?? Math.max(time, 0));
  }

  async function stepCursor(direction: 1 | -1): Promise<void> {
    const start = hold();
    const { channels, row, cursors, span } = useAnalyser.getState();
    const from = cursors[0] ?? (direction > 0 ? start : start + span);
    const edge = await attempt(NO_EDGE, instruments.edgeFrom(channels[row], from, direction));
    if (typeof edge !== 'number') return;
    setCursor(0, edge);
    if (edge < start || edge > start + span) useAnalyser.setState({ start: edge - span / 2 });
  }

  function onKeyDown(event: KeyboardEvent): void {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const { channels, row, span, cursors } = useAnalyser.getState();
    const sideways = (direction: 1 | -1): unknown =>
      event.shiftKey
        ? useAnalyser.setState({ start: hold() + (direction * span) / 5 })
        : stepCursor(direction);
    const effects: Record<string, (() => unknown) | undefined> = {
      ArrowLeft: () => sideways(-1),
      ArrowRight: () => sideways(1),
      ArrowUp: () => useAnalyser.setState({ row: Math.max(row - 1, 0) }),
      ArrowDown: () => useAnalyser.setState({ row: Math.min(row + 1, channels.length - 1) }),
      '+': () => zoomAtCursor(0.5, shownRef.current),
      '=': () => zoomAtCursor(0.5, shownRef.current),
      '-': () => zoomAtCursor(2, shownRef.current),
      b: () => setCursor(1, cursors[0]),
      Escape: () => useAnalyser.setState({ cursors: [null, null] }),
      Enter: goToCursor,
    };
    const effect = effects[event.key];
    if (!effect) return;
    event.preventDefault();
    event.stopPropagation();
    effect();
  }

  return (
    <canvas
      ref={canvas}
      role="application"
      aria-label="Logic traces"
      aria-describedby="analyser-keys"
      tabIndex={0}
      style={{ height: RULER_HEIGHT + rows * ROW_HEIGHT }}
      onKeyDown={onKeyDown}
      onPointerDown={({ clientX, currentTarget, pointerId, button }) => {
        if (button !== 0) return;
        currentTarget.setPointerCapture(pointerId);
        drag.current = { x: clientX, start: shownRef.current?.start ?? 0, moved: false };
      }}
      onPointerMove={onPointerMove}
      onPointerUp={onPointerUp}
      onPointerCancel={() => (drag.current = null)}
    />
  );
}

/** About cursor A if it is in view, else about the middle. */
export function zoomAtCursor(factor: number, view: LogicView | null): void {
  const [cursor] = useAnalyser.getState().cursors;
  const share = view && cursor !== null ? (cursor - view.start) / view.span : NaN;
  zoom(factor, share >= 0 && share <= 1 ? share : 0.5);
}
