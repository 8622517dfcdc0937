import { FitAddon } from '@xterm/addon-fit';
import { Terminal } from '@xterm/xterm';
import type { Port, SerialChunk } from '../../emulator';
import { actions } from '../../project';
import { formatCount } from '../../ui';
import { onFrameSinceStart } from './backlog';
import { BinaryDetector } from './binary';
import { encodeKeys } from './encode-keys';
import { HISTORY_BYTES, SerialText } from './serial-text';
import { useTerminalSettings } from './settings';
import '@xterm/xterm/css/xterm.css';

const SCROLLBACK_LINES = 5000;
/** A line takes over a kilobyte, so the terminal holds this many only during a search. */
export const SEARCHED_LINES = 100_000;
const INTERRUPT = '\x03';
const THEME = {
  background: '#0d1214',
  foreground: '#d7e0e2',
  cursor: '#7fe3b5',
  selectionBackground: '#2f5d55',
};

/** With `restart`, the bytes replace all earlier ones. */
type Listener = (bytes: Uint8Array, restart: boolean) => void;

let boardSeconds = 0;

/** One port's terminal. It lives outside React, and so takes text whether or not its tab is shown. */
class PortScreen {
  private readonly element = document.createElement('div');
  readonly terminal: Terminal;
  private readonly fit = new FitAddon();
  readonly text = new SerialText('auto');
  binary = new BinaryDetector();
  private readonly listeners = new Set<Listener>();
  private unparsed = 0;
  /** The terminal fell behind. It skips to the latest text once it has caught up. */
  private overwhelmed = false;
  private disposed = false;

  constructor(private readonly port: Port) {
    this.terminal = new Terminal({
      convertEol: true,
      scrollback: SCROLLBACK_LINES,
      fontFamily: getComputedStyle(document.documentElement).getPropertyValue('--mono'),
      fontSize: 13,
      lineHeight: 1.15,
      minimumContrastRatio: 4.5,
      theme: THEME,
    });
    this.terminal.loadAddon(this.fit);
    // Tab belongs to the firmware, so Shift+Tab is the keyboard's way out.
    this.terminal.attachCustomKeyEventHandler(({ key, shiftKey, ctrlKey }) => {
      const copies = ctrlKey && key === 'c' && this.terminal.hasSelection();
      return !(shiftKey && key === 'Tab') && !copies && !(ctrlKey && key === 'v');
    });
    this.terminal.onData((keys) => this.type(keys));
    this.terminal.onResize(() => this.followSettings());
    this.followSettings();
  }

  /** Returns the function that takes it out again. */
  showIn(container: HTMLElement): () => void {
    container.append(this.element);
    if (!this.terminal.element) this.terminal.open(this.element);
    const sizes = new ResizeObserver(() => this.fit.fit());
    sizes.observe(container);
    return () => {
      sizes.disconnect();
      this.element.remove();
    };
  }

  /** The listener first gets the bytes that are kept. */
  listen(listener: Listener): () => void {
    listener(this.text.received, true);
    this.listeners.add(listener);
    return () => this.listeners.delete(listener);
  }

  /** The listener is called when all the text is wiped or laid out anew. */
  onRedraw(listener: () => void): () => void {
    const handler = this.terminal.parser.registerEscHandler({ final: 'c' }, () => (listener(), false));
    return () => handler.dispose();
  }

  /** The oldest lines have begun to drop off. */
  get full(): boolean {
    const { buffer, options, rows } = this.terminal;
    return buffer.normal.length >= rows + Number(options.scrollback);
  }

  /** Brings back the lines of the log that have dropped off. */
  holdWholeLog(): Promise<void> {
    const { terminal } = this;
    const lost = this.full && terminal.options.scrollback !== SEARCHED_LINES;
    terminal.options.scrollback = SEARCHED_LINES;
    if (lost) this.write(this.text.replay());
    return new Promise((resolve) => terminal.write('', resolve));
  }

  holdRecentLines(): void {
    if (!this.disposed) this.terminal.options.scrollback = SCROLLBACK_LINES;
  }

  followSettings(): void {
    const settings = useTerminalSettings.getState();
    this.write(this.text.choose(settings.encoding));
    this.write(this.text.show({ ...settings, columns: this.terminal.cols }));
  }

  receive({ bytes, times, dropped, restart }: SerialChunk): void {
    if (restart) this.clear();
    if (dropped > 0) this.write(`\n[${formatCount(dropped)} bytes were not shown]\n`);
    this.binary.take(bytes);
    this.write(this.text.append(bytes, times));
    for (const listener of this.listeners) listener(bytes, false);
  }

  clear(): void {
    this.binary = new BinaryDetector();
    this.write(this.text.clear());
    for (const listener of this.listeners) listener(new Uint8Array(), true);
  }

  dispose(): void {
    this.overwhelmed = false;
    this.disposed = true;
    this.terminal.dispose();
  }

  private type(keys: string): void {
    const { port, text } = this;
    const { echo, lineEnd, hex, pace } = useTerminalSettings.getState();
    const uart = typeof port === 'number';
    const bytes = encodeKeys(uart ? keys.replaceAll('\r', lineEnd) : keys, text.encoding);
    if (keys === INTERRUPT) actions.stopSending(port);
    actions.sendSerial(port, bytes, pace);
    if (!uart || !echo) return;
    const shown = hex
      ? bytes
      : encodeKeys(keys.replaceAll('\r', '\r\n').replaceAll('\x7f', '\b \b'), text.encoding);
    this.write(text.append(shown, new Float64Array(shown.length).fill(boardSeconds), true));
  }

  private write(text: string): void {
    this.overwhelmed ||= this.unparsed > 2 * HISTORY_BYTES;
    if (this.overwhelmed || text === '') return;
    this.unparsed += text.length;
    this.terminal.write(text, () => {
      this.unparsed -= text.length;
      if (this.unparsed > 0 || !this.overwhelmed) return;
      this.overwhelmed = false;
      this.write(this.text.replay());
    });
  }
}

const screens = new Map<Port, PortScreen>();

export function screenOf(port: Port): PortScreen {
  let screen = screens.get(port);
  if (!screen) screens.set(port, (screen = new PortScreen(port)));
  return screen;
}

useTerminalSettings.subscribe(() => screens.forEach((screen) => screen.followSettings()));

onFrameSinceStart(({ status, serial, seconds }) => {
  boardSeconds = seconds;
  if (status.generation !== undefined) {
    for (const screen of screens.values()) screen.dispose();
    screens.clear();
  }
  for (const chunk of serial) screenOf(chunk.port).receive(chunk);
});
