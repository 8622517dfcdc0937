import type { ReactElement } from 'react';
import { openDemo, useFirmware } from '../../project';
import { closing, Dialog } from '../../ui';
import { Picture } from './pictures';
import './gallery.css';

export default function Gallery(): ReactElement {
  const { demos, demo: running } = useFirmware();
  return (
    <Dialog title="Demos" className="gallery">
      <p className="hint">Each comes with its source. The board that is open now stays under Boards.</p>
      {demos.length === 0 && <p className="placeholder">The list of demos did not load.</p>}
      <ul>
        {demos.map((demo) => (
          <li key={demo.name}>
            <button aria-current={demo === running} onClick={closing(() => openDemo(demo))}>
              <Picture demo={demo.name} />
              <strong>
                {demo.title} {demo === running && <span className="tag">open</span>}
              </strong>
              <span className="hint">{demo.description}</span>
            </button>
          </li>
        ))}
      </ul>
    </Dialog>
  );
}
