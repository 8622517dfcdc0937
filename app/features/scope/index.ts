import { lazy } from 'react';
import type { Feature } from '../feature';

export default {
  tab: { key: 'scope', title: 'Scope', Panel: lazy(() => import('./Oscilloscope')) },
  lateSettings: { scope: () => import('./store') },
} satisfies Feature;
