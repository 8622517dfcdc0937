export type { ProjectChanges, ProjectFiles } from '../../emulator-worker/formats/project/files';
export type { Opened } from '../../emulator-worker/host/files';
export type * from '../../emulator-worker/host/protocol';
export type { Recording } from '../../emulator-worker/scenario/from-run/protocol';
