import type { ReactElement } from 'react';
import { loadImage, saveImage } from '../../project/devices';
import { FileButton } from '../../ui/FileButton';

export function ImageButtons({ id, extension }: { id: string; extension: string }): ReactElement {
  return (
    <>
      <FileButton onPick={(file) => void loadImage(id, file)}>Load image</FileButton>
      <button onClick={() => void saveImage(id, extension)}>Save image</button>
    </>
  );
}
