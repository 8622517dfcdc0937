import { lazy } from 'react';
import { mainAmong } from '../../project';
import type { Feature } from '../feature';

export default {
  tab: {
    key: 'source',
    title: 'Source',
    Panel: lazy(() => import('./Source')),
    applies: ({ demo, sources }) => Boolean(demo ?? mainAmong(sources)),
  },
} satisfies Feature;
