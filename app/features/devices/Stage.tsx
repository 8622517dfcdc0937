import { type ReactElement, type ReactNode, useRef } from 'react';
import { setText } from '../../ui';
import { useReading } from './readings';

interface StageProps<View> {
  id: string;
  width?: number;
  height?: number;
  /** The state in words, shown under the drawing. */
  text(view: View): string;
  /** CSS variables, by which the style sheet moves and lights the drawing's parts. */
  variables?(view: View): Record<string, string | number>;
  children: ReactNode;
}

/** A drawing on a piece of circuit board, with its origin at the centre. It follows its device without a render. */
export function Stage<View>(props: StageProps<View>): ReactElement {
  const { id, width = 120, height = 80, text, variables, children } = props;
  const drawing = useRef<SVGSVGElement>(null);
  const caption = useRef<HTMLElement>(null);
  useReading<View>(id, ({ view }) => {
    for (const [name, value] of Object.entries(variables?.(view) ?? {}))
      drawing.current?.style.setProperty(`--${name}`, String(value));
    setText(caption.current, text(view));
  });
  return (
    <figure className="stage">
      <svg
        ref={drawing}
        width={width}
        viewBox={`${-width / 2} ${-height / 2} ${width} ${height}`}
        aria-hidden="true"
      >
        {children}
      </svg>
      <figcaption ref={caption} />
    </figure>
  );
}

interface PackageProps {
  marking: string;
  /** On each long side. */
  legs?: number;
  width?: number;
}

/** A small-outline package. */
export function ChipPackage({ marking, legs = 4, width = 52 }: PackageProps): ReactElement {
  const pitch = (width - 4) / legs;
  const path = Array.from({ length: legs }, (_, leg) => `M${(leg - (legs - 1) / 2) * pitch} -21v42`).join('');
  return (
    <g>
      <path d={path} stroke="#bcc4c7" strokeWidth={pitch * 0.4} />
      <rect className="plastic" x={-width / 2} y={-15} width={width} height={30} rx={2} />
      <circle cx={5 - width / 2} cy={10} r={1.6} fill="#4a5358" />
      <text className="print">{marking}</text>
    </g>
  );
}

/** Arcs to either side, as bright as the variable `level`. */
export function Waves(): ReactElement {
  return (
    <path
      className="waves"
      d="M37 -12a20 20 0 0 1 0 24M44 -19a31 31 0 0 1 0 38M-37 -12a20 20 0 0 0 0 24M-44 -19a31 31 0 0 0 0 38"
    />
  );
}
