export type { Host, Opened } from '../../emulator-worker/host/host';
export type { ProjectChanges, ProjectFiles } from '../../emulator-worker/formats/project/files';
export type * from '../../emulator-worker/host/protocol';
