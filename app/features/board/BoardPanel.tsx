import { lazy, type ReactElement, Suspense, useState } from 'react';
import { usePins } from '../../project';
import { Icon } from '../../ui';
import { BoardDevices } from './BoardDevices';
import { RADIUS } from './geometry';
import { Legend, Package } from './Package';
import { PinInspector } from './PinInspector';
import { Substrate } from './Substrate';
import './board.css';

const BallGrid = lazy(() => import('./BallGrid'));

const VIEW_BOX = [-1, -1, 2, 2].map((factor) => factor * (RADIUS.board + 1)).join(' ');

export function BoardPanel(): ReactElement {
  const { selected, balls } = usePins();
  const [zoomed, setZoomed] = useState(false);
  return (
    <section className="board-panel" aria-label="Board">
      <div className={zoomed ? 'board-view zoomed' : 'board-view'}>
        <svg className="board" viewBox={VIEW_BOX}>
          <Substrate />
          <BoardDevices />
          {balls ? (
            <Suspense>
              <BallGrid balls={balls} selected={selected} />
            </Suspense>
          ) : (
            <Package selected={selected} />
          )}
          {!balls && <Legend />}
        </svg>
      </div>
      <button
        className="zoom"
        aria-label="Enlarge the board"
        aria-pressed={zoomed}
        onClick={() => setZoomed(!zoomed)}
      >
        <Icon name="zoom" />
      </button>
      <PinInspector selected={selected} />
    </section>
  );
}
