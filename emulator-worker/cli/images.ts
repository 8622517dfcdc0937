// --image and --save-image: the contents of cards and other memories, as files.
import { type Board, BoardError } from '../board';
import { matchName } from '../board/names';
import { isSameFile, readLimited } from './files';
import { tell } from './messages';
import { OutputFile } from './output-file';
import { refuseLikelyInput, refuseSharedFiles, type Roles } from './overwriting';

export const IMAGE_OPTIONS = ['image', 'save-image'] as const;

type ImageOption = (typeof IMAGE_OPTIONS)[number];

/** The largest card. */
const MAX_IMAGE_BYTES = 128 * 2 ** 20;

/** Paths by device id. */
function parseImages(board: Board, option: ImageOption, texts: readonly string[]): Map<string, string> {
  const memories = board.wiring.devices.map(({ id }) => id).filter((id) => board.contents(id));
  const paths = new Map<string, string>();
  for (const text of texts) {
    const [, device, path] = /^([^=]+)=(.+)$/s.exec(text) ?? [];
    if (device === undefined)
      throw new BoardError(`--${option} takes DEVICE=FILE, such as card=files.img, not "${text}".`);
    const id = matchName(device, memories, 'memory device');
    if (paths.has(id)) throw new BoardError(`--${option} names ${id} twice.`);
    paths.set(id, path);
  }
  return paths;
}

function loadImage(board: Board, id: string, path: string): void {
  const image = readLimited(path, MAX_IMAGE_BYTES, 'an image');
  try {
    board.setContents(id, image);
  } catch (error) {
    throw error instanceof RangeError
      ? new BoardError(`${path} does not fit ${id}. ${error.message}`)
      : error;
  }
  const size = board.contents(id)?.read().length ?? 0;
  if (image.length < size)
    tell(`${path} has ${image.length} bytes, and ${id} holds ${size}. The rest is erased.`);
}

/** Loads the images, and returns a function for each to save. One may replace the image of its own device alone. */
export function attachImages(
  board: Board,
  values: Readonly<Record<ImageOption, readonly string[]>>,
  { outputs, inputs }: { outputs: Roles; inputs: Roles },
): (() => void)[] {
  const [loaded, saved] = IMAGE_OPTIONS.map((option) => parseImages(board, option, values[option]));
  const savedRoles = (except?: string): Roles =>
    [...saved].filter(([id]) => id !== except).map(([id, path]) => [`the saved image of ${id}`, path]);
  refuseSharedFiles([...outputs, ...savedRoles()], inputs);
  for (const [id, path] of loaded) {
    refuseSharedFiles([...outputs, ...savedRoles(id)], [[`the image of ${id}`, path]]);
    loadImage(board, id, path);
  }
  return [...saved].map(([id, path]) => {
    const own = loaded.get(id);
    if (own === undefined || !isSameFile(own, path)) refuseLikelyInput(`the saved image of ${id}`, path);
    const file = new OutputFile(path);
    return () => file.finish(board.contents(id)?.read());
  });
}
