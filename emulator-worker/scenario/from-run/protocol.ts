// What the worker tells the page's recorder. All of it is plain data.

export interface Recording {
  /** The scenario's file name. */
  name: string;
  /** Its text, as yet with no check of a pin. The first is tidied for reading; the second has every input at its very moment. */
  drafts: [tidy: string, exact: string];
  /** The files that it names. */
  files: Map<string, Uint8Array>;
  /** A sentence on each kind of thing that was done, but that no step can do. */
  omissions: string[];
}

/** What came of trying a draft on a new board. */
export interface Rehearsal {
  /** The draft, with checks of what the pins did there. */
  text: string;
  /** Why it fails, or null. */
  failure: string | null;
}
