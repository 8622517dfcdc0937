import { lazy } from 'react';
import { openDemo, useFirmware } from '../../project';
import { showDialog } from '../../ui';
import type { Feature } from '../feature';

const Gallery = lazy(() => import('./Gallery'));

export const showGallery = (): void => showDialog(Gallery);

export default {
  commands: () => [
    { label: 'Demo gallery', shortcut: 'Alt+G', effect: showGallery },
    ...useFirmware
      .getState()
      .demos.map((demo) => ({ label: `Demo: ${demo.title}`, effect: () => openDemo(demo) })),
  ],
} satisfies Feature;
