import type { Context, Net } from '../kernel';

export type Value = boolean | number | string | null;
export type Values = Readonly<Record<string, Value>>;

/** What a setting or control may hold. A number whose `initial` is null may be left unset. */
export type ValueSpec =
  | { readonly kind: 'boolean'; readonly initial: boolean }
  | { readonly kind: 'choice'; readonly initial: string; readonly choices: readonly string[] }
  | {
      readonly kind: 'text';
      readonly initial: string;
      readonly maxLength: number;
      /** Why the text cannot be used, or null if it can. */
      problem?(text: string): string | null;
    }
  /** Held as base64 text. */
  | { readonly kind: 'bytes'; readonly initial: string; readonly maxBytes: number }
  | {
      readonly kind: 'number';
      readonly initial: number | null;
      /** What the page offers for a new device. `initial` is what stored files mean, so it never changes. */
      readonly suggested?: number;
      readonly min: number;
      readonly max: number;
      readonly unit: string;
      /** Refuses fractions. */
      readonly whole?: boolean;
    };

/** What a display shows: red, green, blue and alpha for each pixel, row by row. */
export interface Picture {
  readonly width: number;
  readonly height: number;
  readonly rgba: Uint8Array;
}

/** What a memory keeps without power, as the bytes of an image file. */
export interface Contents {
  /** Grows with each change, so that a host knows when to save. */
  readonly revision: number;
  read(): Uint8Array;
  /** As `read`, without the erased end, which `write` puts back. */
  readUsed(): Uint8Array;
  /** Throws a RangeError that names the cause if the image does not fit. */
  write(image: Uint8Array): void;
}

/** One device on a board. All its state is made through its context, so that snapshots hold it. */
export interface Device<View = unknown> {
  /** A little plain data for the page. Has no effect on the run. */
  view(): View;
  /** For displays. Their view holds a number that changes when the picture does. */
  picture?(): Picture;
  readonly contents?: Contents;
  /** The name and value have been checked against the type's `controls`. */
  setControl?(name: string, value: Value): void;
}

export interface DeviceType<View = unknown> {
  /** For people, such as `SSD1306 display (I2C)`. */
  readonly title?: string;
  readonly pins: readonly string[];
  /** Those of `pins` that may be left unconnected. They are then missing from `nets`. */
  readonly optionalPins?: readonly string[];
  /** For a pin, a regular expression for the chip's functions that suit it, such as `^I2C\d_SCL$`. */
  readonly suits?: Readonly<Record<string, string>>;
  /** Further pins, which have one place each on the chip. Board files leave them out. */
  impliedPins?(settings: Values): Readonly<Record<string, string>>;
  readonly settings: Readonly<Record<string, ValueSpec>>;
  /** What a person can move. A control that has a setting's name moves that setting, and so stays in the wiring. */
  readonly controls: Readonly<Record<string, ValueSpec>>;
  create(context: Context, nets: Readonly<Record<string, Net>>, settings: Values): Device<View>;
}

/** The setting for an I2C address that straps choose: `count` of them from `first`. */
export function addressSetting(first: number, count: number): ValueSpec {
  return { kind: 'number', initial: first, min: first, max: first + count - 1, unit: '', whole: true };
}
