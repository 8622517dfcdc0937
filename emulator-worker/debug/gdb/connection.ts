import { type Board, BoardError } from '../../board';
import { CORE_REGISTER_NAMES, type CoreRegisterName, type WatchKind } from '../../cpu';
import { hexDigits, type Unsubscribe } from '../../kernel';
import { memoryMap, targetDescription } from './description';
import { monitor, MONITOR_HELP } from './monitor';
import {
  frame,
  fromBinary,
  fromHex,
  MAX_PACKET_BYTES,
  opensLikeGdb,
  PacketReader,
  type Received,
  toBytes,
  toHex,
  toText,
} from './packets';
import type { GdbTarget, Halt } from './target';

export interface Wire {
  send(bytes: Uint8Array): void;
  /** With a sentence for the user if the client is turned away. */
  close(refusal?: string): void;
}

/** Gets the groups of its pattern. Null means that the reply has been sent, or comes with the next halt. */
type Handler = (...fields: string[]) => string | null;

const FEATURES = [
  `PacketSize=${hexDigits(MAX_PACKET_BYTES)}`,
  ...['qXfer:features:read', 'qXfer:memory-map:read', 'QStartNoAckMode', 'vContSupported'].map(
    (f) => `${f}+`,
  ),
  'ReverseStep+;ReverseContinue+',
].join(';');
const [OK, FAILED, UNSUPPORTED] = ['OK', 'E01', ''];
const [SIGINT, SIGTRAP] = ['T02thread:1;', 'T05thread:1;'];
const WATCH_KINDS: Readonly<Record<string, WatchKind>> = { 2: 'write', 3: 'read', 4: 'access' };
const WATCH_NAMES: Readonly<Record<WatchKind, string>> = { write: 'watch', read: 'rwatch', access: 'awatch' };
const WORD_DIGITS = 8;

function number(text: string): number {
  const value = /^[\da-f]{1,16}$/i.test(text) ? parseInt(text, 16) : Infinity;
  if (value >= 2 ** 32) throw new BoardError('Not a number of 32 bits');
  return value;
}

function registerAt(index: string): CoreRegisterName {
  const name = CORE_REGISTER_NAMES[number(index)];
  if (!name) throw new BoardError('No such register');
  return name;
}

function word(text: string): number {
  if (text.length !== WORD_DIGITS) throw new BoardError('Not a word');
  return new DataView(fromHex(text).buffer).getUint32(0, true);
}

function part(document: string, offset: string, length: string): string {
  const end = number(offset) + number(length);
  return (end < document.length ? 'm' : 'l') + document.slice(number(offset), end);
}

/** One client. It takes charge of the target with its first sound packet, unless another client has it. */
export class GdbConnection {
  private readonly reader = new PacketReader();
  private readonly board: Board;
  private state: 'silent' | 'open' | 'closed' = 'silent';
  /** Set while this client is in charge. */
  private unsubscribe: Unsubscribe | null = null;
  private acknowledges = true;
  private extended = false;
  private lastReply = '';
  private lastHalt = SIGTRAP;
  /** Plain writes have gone over the image since the board last moved. */
  private wroteCode = false;

  private readonly requests: readonly [RegExp, Handler | string][] = [
    [/^qSupported/, FEATURES],
    [/^qAttached/, '1'],
    [/^qC$/, 'QC1'],
    [/^qfThreadInfo$/, 'm1'],
    [/^qsThreadInfo$/, 'l'],
    [/^(?:H|T|qSymbol:)/, OK],
    [/^vCont\?$/, 'vCont;c;C;s;S'],
    [/^\?$/, () => this.lastHalt],
    [/^QStartNoAckMode$/, this.done(() => (this.acknowledges = false))],
    [/^!$/, this.done(() => (this.extended = true))],
    [/^qXfer:features:read:target\.xml:(\w*),(\w*)$/, (at, size) => part(targetDescription(), at, size)],
    [/^qXfer:memory-map:read::(\w*),(\w*)$/, (at, size) => part(memoryMap(this.board.part), at, size)],
    [/^qRcmd,(.*)$/s, (command) => this.monitor(toText(fromHex(command)))],
    [/^g$/, () => CORE_REGISTER_NAMES.map((name) => this.readRegister(name)).join('')],
    [/^G(.*)$/s, this.done((words) => this.writeRegisters(words))],
    [/^p(.*)$/s, (index) => this.readRegister(registerAt(index))],
    [/^P(\w*)=(.*)$/s, this.done((index, value) => this.writeRegister(registerAt(index), word(value)))],
    [/^m(\w*),(\w*)$/, (at, size) => this.readMemory(number(at), number(size))],
    [/^M(\w*),(\w*):(.*)$/s, this.done((at, size, data) => this.writeMemory(at, size, fromHex(data)))],
    [/^X(\w*),(\w*):(.*)$/s, this.done((at, size, data) => this.writeMemory(at, size, fromBinary(data)))],
    [
      /^vFlashErase:(\w*),(\w*)$/,
      this.done((at, size) => this.target.loader.erase(number(at), number(size))),
    ],
    [
      /^vFlashWrite:(\w*):(.*)$/s,
      this.done((at, data) => this.target.loader.write(number(at), fromBinary(data))),
    ],
    [/^vFlashDone$/, this.done(() => this.finishLoad())],
    [/^([Zz])([01]),(\w*),\w+$/, this.done((z, _, at) => this.target.setBreakpoint(number(at), z === 'Z'))],
    [/^([Zz])([234]),(\w*),(\w*)$/, this.done((z, type, at, size) => this.watch(type, at, size, z === 'Z'))],
    [/^vCont;([cs])/i, (action) => this.resume(action)],
    [/^([cs])(\w+)?$/, (action, at) => this.resume(action, at)],
    [/^([CS])\w\w(?:;(\w+))?$/, (action, at) => this.resume(action, at)],
    [/^b([cs])$/, (action) => (this.target.reverse(action === 's'), null)],
    [/^vRun;/, () => (this.board.reset(), (this.lastHalt = SIGTRAP))],
    [/^D(?:;\w+)?$/, () => this.detach()],
    [/^(k$|vKill;)/, (request) => this.kill(request !== 'k')],
    [/^(?:[mMXP]|[Zz][0-4]|vFlash|qXfer:features:read:)/, FAILED],
  ];

  constructor(
    private readonly target: GdbTarget,
    private readonly wire: Wire,
  ) {
    this.board = target.board;
  }

  receive(bytes: Uint8Array): void {
    const text = toText(bytes);
    if (this.state === 'silent') {
      if (!opensLikeGdb(text)) return this.close('A client that is not GDB was turned away.');
      this.state = 'open';
    }
    for (const received of this.reader.read(text)) if (this.state === 'open') this.take(received);
  }

  /** Call it when the client has gone, too. */
  close(refusal?: string): void {
    if (this.state === 'closed') return;
    this.state = 'closed';
    if (this.unsubscribe) this.target.release();
    this.unsubscribe?.();
    this.wire.close(refusal);
  }

  private take(received: Received): void {
    const { target, acknowledges } = this;
    if (received.kind === 'interrupt') return this.unsubscribe ? target.interrupt() : undefined;
    if (received.kind === 'resend') {
      if (acknowledges) this.send(this.lastReply);
      // A few bytes must not draw long replies without end.
      this.lastReply = '';
      return;
    }
    if (received.kind === 'damaged' && acknowledges) return this.send('-');
    if (received.kind === 'packet' && !this.unsubscribe) {
      if (target.attached) return this.close('A second GDB was turned away: one is attached already.');
      target.attach();
      this.unsubscribe = target.halted.on((halt) => this.reply((this.lastHalt = this.describe(halt))));
    }
    if (acknowledges) this.send('+');
    // Nothing but an interrupt is in order while the board moves.
    this.reply(received.kind === 'packet' && !target.moving ? this.answer(received.body) : FAILED);
  }

  private answer(body: string): string | null {
    try {
      for (const [pattern, handler] of this.requests) {
        const fields = pattern.exec(body)?.slice(1);
        if (fields) return typeof handler === 'string' ? handler : handler(...fields);
      }
      return UNSUPPORTED;
    } catch (error) {
      if (error instanceof BoardError) return FAILED;
      throw error;
    }
  }

  private done(action: (...fields: string[]) => unknown): Handler {
    return (...fields) => (action(...fields), OK);
  }

  private reply(body: string | null): void {
    if (body !== null) this.send((this.lastReply = frame(body)));
  }

  private send(text: string): void {
    if (text !== '') this.wire.send(toBytes(text));
  }

  private describe(halt: Halt): string {
    switch (halt.reason) {
      case 'exit': {
        const status = this.board.exitStatus ?? 0;
        return `W${toHex([status === 0 ? 0 : status & 0xff || 1])}`;
      }
      case 'watchpoint': {
        const address = Math.max(halt.range.address, halt.access.address);
        return `${SIGTRAP}${WATCH_NAMES[halt.range.kind]}:${hexDigits(address)};`;
      }
      case 'history-start':
        return `${SIGTRAP}replaylog:begin;`;
      default:
        return halt.reason === 'interrupt' ? SIGINT : SIGTRAP;
    }
  }

  private monitor(command: string): string {
    const show = (text: string): void => this.reply(text === '' ? null : `O${toHex(toBytes(text))}`);
    try {
      show(monitor(this.board, command));
      return OK;
    } catch (error) {
      if (error instanceof BoardError) show(`${error.message}. There are:\n${MONITOR_HELP}`);
      throw error;
    }
  }

  private readRegister(name: CoreRegisterName): string {
    const value = this.board.readRegister(name);
    return toHex([0, 8, 16, 24].map((shift) => (value >>> shift) & 0xff));
  }

  private writeRegister(name: CoreRegisterName, value: number): void {
    const { board, target } = this;
    // The load of an image in RAM is plain writes, and then this.
    if (name === 'pc' && this.wroteCode && target.loader.adoptFile()) target.loaded();
    if (name === 'pc') this.wroteCode = false;
    if (value !== board.readRegister(name)) board.writeRegister(name, value);
  }

  /** SP is also MSP or PSP, so only the values that differ are written. */
  private writeRegisters(words: string): void {
    const values = (words.match(/.{1,8}/gs) ?? []).map(word);
    if (values.length !== CORE_REGISTER_NAMES.length) throw new BoardError('Not all registers');
    const changed = CORE_REGISTER_NAMES.map((name, index) => ({ name, value: values[index] })).filter(
      ({ name, value }) => value !== this.board.readRegister(name),
    );
    for (const { name, value } of changed) this.writeRegister(name, value);
  }

  /** Stops short where memory ends. */
  private readMemory(address: number, wanted: number): string {
    const length = Math.min(wanted, MAX_PACKET_BYTES / 2, 2 ** 32 - address);
    const bytes = this.board.peekMemory(address, length);
    return bytes.length === 0 && length > 0 ? FAILED : toHex(bytes);
  }

  private writeMemory(at: string, size: string, bytes: Uint8Array): void {
    const address = number(at);
    if (bytes.length !== number(size) || address + bytes.length > 2 ** 32)
      throw new BoardError('Wrong length');
    if (bytes.length > 0) this.board.writeMemory(address, bytes);
    this.wroteCode ||= this.board.firmware.segments.some(
      (segment) =>
        segment.address < address + bytes.length && address < segment.address + segment.data.length,
    );
  }

  private finishLoad(): void {
    this.target.loader.finish();
    this.target.loaded();
    this.wroteCode = false;
  }

  private watch(type: string, at: string, size: string, on: boolean): void {
    const [address, length] = [number(at), number(size)];
    if (length === 0 || address + length > 2 ** 32) throw new BoardError('Not a range');
    this.target.setWatchpoint({ address, length, kind: WATCH_KINDS[type] }, on);
  }

  private resume(action: string, at?: string): null {
    if (at !== undefined) this.writeRegister('pc', number(at));
    this.wroteCode = false;
    this.target.resume(action.toLowerCase() === 's');
    return null;
  }

  private detach(): null {
    this.reply(OK);
    this.target.resume(false);
    this.close();
    return null;
  }

  /** Under `extended-remote` the server stays, for the next `run` or client. */
  private kill(answered: boolean): null {
    if (answered) this.reply(OK);
    if (this.extended) this.board.reset();
    else this.target.killed = true;
    return null;
  }
}
