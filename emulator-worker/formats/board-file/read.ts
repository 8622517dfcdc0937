import { checkWiring } from '../../board/full-kit';
import type { Wiring } from '../../board/wiring';
import { MAX_YAML_BYTES, readYaml, type Remark } from '../yaml/read';

export const MAX_BOARD_FILE_BYTES = MAX_YAML_BYTES;

/** Reads YAML or JSON. Throws a BoardError that gives the line. */
export function readBoardFile(bytes: Uint8Array, remark?: Remark): Wiring {
  return readYaml(
    bytes,
    { kind: 'board file', textKeys: /^id$/i, check: (data) => checkWiring(data) },
    remark,
  );
}
