import { lazy } from 'react';
import type { Feature } from '../feature';

export const AnalyserPanel = lazy(() => import('./AnalyserPanel'));

export default {
  tab: { key: 'analyser', title: 'Analyser', Panel: AnalyserPanel },
  lateSettings: { analyser: () => import('./store') },
} satisfies Feature;
