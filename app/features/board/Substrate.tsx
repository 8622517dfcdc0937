import type { ReactElement } from 'react';
import { useStatus } from '../../emulator';
import { formatVolts, LED_COLOURS, withUnit } from '../../ui';
import { RADIUS } from './geometry';

const { board } = RADIUS;
const CORNERS = [0, 90, 180, 270];

/** The bare circuit board: its holes, its silk screen, and the parts that no firmware can reach. */
export function Substrate(): ReactElement {
  const [crystalHz, supplyVolts] = [useStatus('crystalHz'), useStatus('supplyVolts')];
  return (
    <g aria-hidden="true">
      <defs>
        {Object.entries(LED_COLOURS).map(([name, colour]) => (
          <radialGradient key={name} id={`glow-${name}`}>
            <stop offset="0.25" stopColor={colour} stopOpacity={0.75} />
            <stop offset="0.55" stopColor={colour} stopOpacity={0.2} />
            <stop offset="1" stopColor={colour} stopOpacity={0} />
          </radialGradient>
        ))}
        <linearGradient id="moulding" x2="1" y2="1">
          <stop stopColor="#262b2f" />
          <stop offset="1" stopColor="#15181b" />
        </linearGradient>
      </defs>
      <rect className="laminate" x={-board} y={-board} width={2 * board} height={2 * board} rx={22} />
      {CORNERS.map((angle) => (
        <g key={angle} transform={`rotate(${angle})`}>
          <circle className="hole" cx={board - 30} cy={board - 30} r={11} />
          <g transform="translate(226 226) rotate(-45)">
            <rect className="solder" x={-11} y={-4.5} width={22} height={9} rx={1.5} />
            <rect className="ceramic" x={-6} y={-4.5} width={12} height={9} />
          </g>
        </g>
      ))}
      <text className="title" x={-330} y={-286}>
        K10
      </text>
      <text className="caption" x={-328} y={-268} textAnchor="start">
        VIRTUAL BOARD
      </text>
      <g transform="translate(280 274)">
        <rect className="silk" x={-31} y={-15} width={62} height={30} rx={15} />
        {crystalHz !== null && <rect className="can" x={-27} y={-11} width={54} height={22} rx={11} />}
        <text className="caption" y={30} textAnchor="middle">
          {crystalHz === null ? 'EXTAL' : withUnit(crystalHz, 'Hz', 6)}
        </text>
      </g>
      <g transform="translate(280 -290)">
        <rect className="solder" x={-11} y={-5} width={22} height={10} rx={1.5} />
        <rect x={-7} y={-5} width={14} height={10} fill="#17301f" />
        <g opacity={Math.min(Math.max((supplyVolts - 1.5) / 1.8, 0), 1)}>
          <circle r={17} fill="url(#glow-green)" />
          <rect x={-7} y={-5} width={14} height={10} fill={LED_COLOURS.green} />
        </g>
        <text className="caption" y={24} textAnchor="middle">
          VDD {formatVolts(supplyVolts)}
        </text>
      </g>
    </g>
  );
}
