// What the worker tells the page about devices. All of it is plain data.
import type { DeviceType, DeviceTypeName, Picture } from '../../devices';

export type { DeviceTypeName, Picture, ValueSpec, ViewOf } from '../../devices';
export type { BoardFileFormat } from '../../formats/board-file/write';
export type { CardFile } from '../../formats/card-files';

/** A chip's pin that can do what a device's pin needs. */
export interface PinOffer {
  pin: string;
  function: string;
}

export interface CataloguePin {
  role: string;
  optional: boolean;
  offers: PinOffer[];
}

export interface CatalogueEntry extends Pick<DeviceType, 'settings' | 'controls'> {
  type: DeviceTypeName;
  title: string;
  pins: CataloguePin[];
}

export interface Reading<View = unknown> {
  type: DeviceTypeName;
  view: View;
  /** Of a memory's contents. */
  revision?: number;
  /** Left out while it stays the same. */
  picture?: Picture;
}
