import { lazy } from 'react';
import type { Feature } from '../feature';

export default {
  tab: { key: 'pins', title: 'Pins', Panel: lazy(() => import('./PinTable')) },
} satisfies Feature;
