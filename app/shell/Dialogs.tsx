import { lazy, type ReactElement, Suspense } from 'react';
import Palette from '../features/palette/Palette';
import { useDialog } from '../ui/Dialog';

/** The palette is not lazy: keys that follow its shortcut must reach it. */
const DIALOGS = {
  palette: Palette,
  gallery: lazy(() => import('../features/gallery/Gallery')),
  boards: lazy(() => import('../features/boards/Boards')),
  recorder: lazy(() => import('../features/save-as-test/SaveAsTest')),
  share: lazy(() => import('../features/share/Share')),
};

export function Dialogs(): ReactElement {
  const { shown } = useDialog();
  const Shown = shown && DIALOGS[shown];
  return <Suspense>{Shown && <Shown />}</Suspense>;
}
