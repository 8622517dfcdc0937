import { Emitter } from './emitter';
import { hex } from './format';
import type { Saveable } from './store';

/** What `any` means in a scenario of version 1, so this list never changes. */
export const FIRST_RELEASE_CODES = [
  'clock-gate',
  'fault',
  'sram-boundary',
  'watchdog-reset',
  'stuck-polling',
  'interrupt-storm',
  'unhandled-interrupt',
  'pin-not-muxed',
  'pin-contention',
  'nmi-pin',
  'clock-out-of-range',
  'flash-secured',
  'flash-collision',
  'ftm-pending',
  'baud-mismatch',
  'stack-overflow',
  'uninitialized-read',
  'wrong-silicon',
  'not-modelled',
] as const;

export const DIAGNOSTIC_CODES = [
  ...FIRST_RELEASE_CODES,
  'uart-overrun',
  'i2c-no-answer',
  'dma-unrouted',
  'masked-spin',
  'flash-refused',
  'adc-early-read',
  'debug-pins-taken',
  'needs-debugger',
  'data-lost',
  'uart-bad-frame',
  'can-error',
  'sd-error',
  'flash-not-erased',
  'adc-calibration-failed',
  'clock-lost',
  'ewm-expired',
  'rtc-invalid',
] as const;

export type DiagnosticCode = (typeof DIAGNOSTIC_CODES)[number];

/** Where an instruction comes from, as far as the firmware file tells. */
export interface SourcePlace {
  function?: string;
  file?: string;
  line?: number;
}

/** All but `count` is of the first time that it was raised. */
export interface Diagnostic extends SourcePlace {
  code: DiagnosticCode;
  seconds: number;
  pc: number;
  message: string;
  count: number;
}

/** In a message, stands for the place of the instruction to blame, such as " at main.c:12 in main". */
export const HERE = '{here}';
/** In a message, stands for a sentence that shows that instruction. */
export const INSTRUCTION = '{instruction}';

/** Past this many different messages of one code, further ones count towards the last. */
export const MAX_MESSAGES_PER_CODE = 50;
const MAX_REMEMBERED_MESSAGES = 256;

/** A number that is no part of a name. */
const NUMBER = /\b(?:0x[\dA-F]+|\d+(?:\.\d+)?)\b/g;
/** With these codes, the same words at another instruction are another mistake. */
const TOLD_APART_BY_PC: readonly DiagnosticCode[] = ['fault', 'sram-boundary', 'uninitialized-read'];
/** With these, a number names what failed, such as an address. */
const TOLD_APART_BY_NUMBER: readonly DiagnosticCode[] = ['i2c-no-answer'];

/** Each entry, under what its repeats have in common. */
type SavedDiagnostics = [kind: string, entry: Diagnostic][];

export class Diagnostics implements Saveable<SavedDiagnostics> {
  /** Fires the first time that each diagnostic is raised. */
  readonly raised = new Emitter<[Diagnostic]>();
  /** Fires each later time. */
  readonly repeated = new Emitter<[Diagnostic]>();
  /** Tells which instruction is to blame. */
  programCounter: () => number = () => 0;
  /** Finishes a new entry's message, and adds its place. Repeats never get here. */
  explain: (entry: Diagnostic) => Diagnostic = (entry) => ({
    ...entry,
    message: entry.message.replace(HERE, ` at ${hex(entry.pc)}`).replace(INSTRUCTION, ''),
  });
  /** Counts every report, repeats included. */
  reports = 0;
  private entries: Diagnostic[] = [];
  private byKind = new Map<string, Diagnostic>();
  /** Spares an exact repeat the search for its kind. */
  private readonly recent = new Map<string, { place: number | null; entry: Diagnostic }>();

  constructor(private readonly seconds: () => number) {}

  get all(): readonly Diagnostic[] {
    return this.entries;
  }

  report(code: DiagnosticCode, message: string, pc = this.programCounter()): void {
    this.reports++;
    const place = TOLD_APART_BY_PC.includes(code) ? pc : null;
    const recent = this.recent.get(message);
    if (recent?.place === place && recent.entry.code === code) {
      recent.entry.count++;
      return this.repeated.emit(recent.entry);
    }
    const words = TOLD_APART_BY_NUMBER.includes(code) ? message : message.replace(NUMBER, '#');
    const kind = `${code} ${place ?? ''} ${words}`;
    const known =
      this.byKind.get(kind) ??
      this.entries.filter((entry) => entry.code === code).at(MAX_MESSAGES_PER_CODE - 1);
    const entry = known ?? this.explain({ code, seconds: this.seconds(), pc, message, count: 0 });
    entry.count++;
    if (this.recent.size === MAX_REMEMBERED_MESSAGES) this.recent.clear();
    this.recent.set(message, { place, entry });
    if (known) return this.repeated.emit(entry);
    this.byKind.set(kind, entry);
    this.entries.push(entry);
    this.raised.emit(entry);
  }

  save(): SavedDiagnostics {
    return structuredClone([...this.byKind]);
  }

  restore(saved: SavedDiagnostics): void {
    this.byKind = new Map(structuredClone(saved));
    this.entries = [...this.byKind.values()];
    this.recent.clear();
  }
}
