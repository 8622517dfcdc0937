import type { ReactElement } from 'react';

const PATHS = {
  run: 'M5 3l8 5-8 5z',
  pause: 'M5.5 3v10M10.5 3v10',
  reset: 'M3 8a5 5 0 1 0 1.6-3.7L3 5.8M3 2.5v3.3h3.3',
  power: 'M8 2v6M4.8 4.2a5 5 0 1 0 6.4 0',
  open: 'M8 10V2.5M5 5.5l3-3 3 3M2.5 10v3.5h11V10',
  share:
    'M6.5 9.5l3-3M7 4.5l1.2-1.2a3.1 3.1 0 0 1 4.5 4.5L11.5 9M9 11.5l-1.2 1.2a3.1 3.1 0 0 1-4.5-4.5L4.5 7',
  moon: 'M13.3 9.5A5.6 5.6 0 0 1 6.5 2.7a5.6 5.6 0 1 0 6.8 6.8z',
  sun: 'M8 5.5a2.5 2.5 0 1 0 0 5 2.5 2.5 0 0 0 0-5M8 1.5v1.3M8 13.2v1.3M1.5 8h1.3M13.2 8h1.3M3.4 3.4l.9 .9M11.7 11.7l.9 .9M3.4 12.6l.9-.9M11.7 4.3l.9-.9',
  grid: 'M2.5 2.5h4v4h-4zM9.5 2.5h4v4h-4zM2.5 9.5h4v4h-4zM9.5 9.5h4v4h-4z',
  save: 'M2.5 2.5h9l2 2v9h-11zM5.5 2.5v3h4v-3M5 13.5V9h6v4.5',
  search: 'M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.3 10.3L14 14',
  eye: 'M1.5 8c3-5.5 10-5.5 13 0-3 5.5-10 5.5-13 0M8 6.5a1.5 1.5 0 1 0 0 3 1.5 1.5 0 0 0 0-3',

  close: 'M4 4l8 8M12 4l-8 8',
  zoom: 'M7 2.5a4.5 4.5 0 1 0 0 9 4.5 4.5 0 0 0 0-9M10.3 10.3L14 14M5 7h4M7 5v4',
  runBack: 'M13 3L6 8l7 5zM3 3v10',
  back: 'M13.5 9a5.5 5.5 0 0 0-10.4-2M2.5 3.5V7.5h4M8 12.5v.1',
  over: 'M2.5 9a5.5 5.5 0 0 1 10.4-2M13.5 3.5V7.5h-4M8 12.5v.1',
  into: 'M8 2v7.5M5 6.5l3 3 3-3M8 13.5v.1',
  out: 'M8 10V2.5M5 5.5l3-3 3 3M8 13.5v.1',
  next: 'M6 4l4 4-4 4',
  previous: 'M10 4L6 8l4 4',
  unfolded: 'M4 6l4 4 4-4',
  watchpoint: 'M8 2.5L13.5 8 8 13.5 2.5 8z',
  lastWrite: 'M2.5 8a5.5 5.5 0 1 0 1.7-4L2.5 5.7M2.5 2.7v3h3M8 5v3.2l2 1.3',
};

export type IconName = keyof typeof PATHS;

export function Icon({ name }: { name: IconName }): ReactElement {
  return (
    <svg className="icon" viewBox="0 0 16 16" aria-hidden="true">
      <path d={PATHS[name]} />
    </svg>
  );
}
