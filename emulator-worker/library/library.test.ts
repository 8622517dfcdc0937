import { readdirSync, readFileSync } from 'node:fs';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import * as library from '../index';

const { Board, BoardError, canBus, FirmwareError, wire } = library;
const read = (path: string) => readFileSync(new URL(`../../${path}`, import.meta.url));
const demo = (name: string, options = {}) =>
  new Board({ firmware: read(`public/demos/${name}/${name}.elf`), ...options });

function edgesOf(board: library.Board, pin: string) {
  const edges: [level: number, nanoseconds: number][] = [];
  board.watchPin(pin, (level, seconds) => edges.push([level, Math.round(seconds * 1e12) / 1e3]));
  return edges;
}

describe('one board', () => {
  it('offers just what its types name', () => {
    const types = read('emulator-worker/library/api.d.ts').toString();
    const names = (text: string, pattern: RegExp) =>
      [...text.matchAll(pattern)].map(([, name]) => name).sort();
    expect(Object.keys(library).sort()).toEqual(names(types, /declare \w+ (\w+)/g));
    const body = /class Board \{(.*?)^\}/ms.exec(types)?.[1] ?? '';
    expect([...Object.keys(demo('blink')), ...Object.getOwnPropertyNames(Board.prototype)].sort()).toEqual(
      names(body, /^ {2}(?:readonly )?(\w+)/gm),
    );
  });

  it('has each member and option that the manual names', () => {
    const types = read('emulator-worker/library/api.d.ts').toString();
    const manual = readdirSync(new URL('../../docs', import.meta.url), { recursive: true })
      .filter((name) => name.endsWith('.md'))
      .map((name) => read(`docs/${name}`))
      .join('');
    const members = [...manual.matchAll(/`Board\.(\w+)/g)].map(([, name]) => name);
    const board = demo('blink');
    expect(members).toContain('mainStack');
    expect(members.filter((name) => !(name in board))).toEqual([]);
    const declared = /interface BoardOptions \{(.*?)^\}/ms.exec(types)[1].match(/(?<=^ {2}readonly )\w+/gm);
    const table = /^\| Option.*?\n\n/ms.exec(read('docs/reference/library.md').toString())[0];
    const documented = table
      .match(/^\|[^|]*/gm)
      .join('')
      .match(/(?<=`)\w+/g);
    expect(documented.sort()).toEqual(declared.sort());
  });

  it('warns of an option that it lacks, wherever it takes options', () => {
    const warn = vi.spyOn(console, 'warn').mockImplementation(() => {});
    onTestFinished(() => warn.mockRestore());
    const [board, other] = [demo('blink', { cristal: 8e6 }), demo('blink', { standAlone: false })];
    const ends = [board, other].map((board) => ({ board, pin: 'PTE0' }));
    wire(ends, { dealy: 1e-3 });
    board.runUntil(() => true, { timeOut: 1 });
    expect(warn.mock.calls.flat()).toEqual([
      expect.stringMatching(/"cristal" of Board .* nearest is crystal/),
      expect.stringMatching(/"dealy" of a link .* nearest is delay/),
      expect.stringMatching(/"timeOut" of a wait .* nearest is timeout/),
    ]);
  });

  it('checks for uninitialized reads on request, and fails on a diagnostic that is named', () => {
    const start = (options) => {
      const board = new Board({ firmware: read('e2e/firmware/diagnostics/diagnostics.elf'), ...options });
      for (const pin of ['PTD2', 'PTD4']) board.setPin(pin, 1);
      board.run(0.001);
      return board.diagnostics.map(({ code }) => code);
    };
    expect(start({})).toEqual([]);
    expect(start({ checkUninitialized: true, failOn: ['fault'] })).toEqual(['uninitialized-read']);
    expect(() => start({ failOn: 'uninitialized-read' })).toThrow(/^uninitialized-read: .*boot_count/);
    expect(() => start({ failOn: 'falt' })).toThrow('The nearest is fault');
  });

  it("gives the ITM's bytes, and the use of the stack", () => {
    const firmware = read('e2e/firmware/diagnostics-debug/diagnostics-debug.elf');
    const board = new Board({ firmware });
    let text = '';
    board.traced.watch((_port, bytes) => (text += Buffer.from(bytes).toString()));
    board.run(0.001);
    expect(text).toBe('hellohi!\n');
    expect(board.mainStack.top).toBe(Buffer.from(board.readMemory(0, 4)).readUInt32LE());
    expect(board.mainStack.lowest).toBeLessThan(board.mainStack.top);
  });

  it('gives up at the time-out, and says what came', () => {
    const board = demo('blink');
    expect(() => board.uart(0).waitFor('Goodbye', { timeout: 0.0505 })).toThrow(
      /UART0 did not send "Goodbye" within 0.0505 s. It sent "Hello from/,
    );
    expect(board.seconds).toBe(0.0505);
  });

  it('takes output once, and gets it back with a snapshot', () => {
    const board = demo('blink');
    const uart = board.uart(0);
    expect(uart.waitFor(/K\d\d/g)).toBe('Hello from the Kinetis K10');
    const snapshot = board.save();
    const rest = uart.waitFor('ms.');
    expect(rest).toMatch(/^!\r\nThe core/);
    board.restore(snapshot);
    expect(uart.waitFor('ms.')).toBe(rest);
  });

  it('decodes characters whose bytes come one by one', () => {
    const board = new Board({ firmware: read('e2e/firmware/silent-echo/silent-echo.elf') });
    let text = '';
    board.uart(0).write('µ€😀.');
    board.runUntil(() => (text += board.uart(0).read()).endsWith('.'), { every: 20e-6, timeout: 0.1 });
    expect(text).toBe('µ€😀.');
  });

  it('ends a run with what a listener throws, and can go on', () => {
    const [board, undisturbed] = [demo('blink'), demo('blink')];
    const stop = board.uart(0).watch(() => board.run(1));
    expect(() => board.run(0.1)).toThrow('A listener or a device cannot run the board.');
    expect(board.seconds).toBeLessThan(0.1);
    stop();
    board.run(0.1 - board.seconds);
    undisturbed.run(0.1);
    expect(board.report()).toEqual(undisturbed.report());
  });

  it('saves the state, pins and timers of a custom device', () => {
    const board = demo('blink');
    const state = board.attach((kit) => {
      const [state, pin] = [kit.state({ flips: 0 }), kit.pin('PTE1')];
      const timer = kit.timer(() => {
        pin.drive(++state.flips % 2 ? 1 : 0);
        timer.start(0.001);
      });
      timer.start(0.001);
      return state;
    });
    board.run(0.0035);
    const snapshot = board.save();
    board.run(0.001);
    board.restore(snapshot);
    expect([state.flips, board.readPin('PTE1').level]).toEqual([3, 1]);
    board.run(0.0005);
    expect([state.flips, board.readPin('PTE1').hz]).toEqual([4, 500]);
  });

  it('names the cause of a wrong call, and stays as it was', () => {
    const board = demo('shell');
    const snapshot = board.save();
    expect(() => new Board({ firmware: 'app.elf' as never })).toThrow(FirmwareError);
    expect(() => demo('blink', { wiring: 'version: 1\ndevices: 3' })).toThrow(/^Line 2/);
    expect(() => board.run(NaN)).toThrow(BoardError);
    expect(() => board.runUntil(() => false, { every: 0 })).toThrow('more than zero');
    expect(() => board.uart(6)).toThrow('no UART 6');
    expect(() => board.readVariable('queue')).toThrow('queue has 1024 bytes');
    expect(() => board.readMemory(0)).toThrow('needs a length');
    expect(() => board.restore({ seconds: 0 })).toThrow('not of this board');
    expect(() => board.attach((kit) => [kit.pin('PTE1').drive(1), kit.pin('PTZ1')])).toThrow('Unknown pin');
    expect(board.readPin('PTE1').level).toBe(0);
    board.restore(snapshot);
    expect(() => board.attach((kit) => kit).timer(() => {})).toThrow('while it is being attached');
    expect(() => board.restore(snapshot)).toThrow('from before a custom device');
  });
});

describe('wired boards', () => {
  function serialPair(reversed = false) {
    const [talker, shell] = [demo('blink'), demo('shell')];
    const ends = [
      { board: talker, pin: 'PTB17' },
      { board: shell, pin: 'PTB16' },
    ];
    wire(reversed ? ends.reverse() : ends);
    // The shell takes longer to start, so the talker starts again once it listens.
    shell.run(0.02);
    shell.uart(0).read();
    talker.reset();
    talker.uart(0).read();
    return { talker, shell };
  }

  it('delays each edge by just the delay, whichever board goes first', () => {
    const reports = [false, true].map((reversed) => {
      const { talker, shell } = serialPair(reversed);
      const [sent, seen] = [edgesOf(talker, 'PTB17'), edgesOf(shell, 'PTB16')];
      talker.run(0.03);
      expect(sent.length).toBeGreaterThan(400);
      sent.slice(-400).forEach(([level, time], index) => {
        expect(seen.at(index - 400)).toEqual([level, expect.closeTo(time + 1000, 2)]);
      });
      expect(shell.seconds).toBe(0.05);
      expect(shell.uart(0).read()).toContain('Unknown command: The.');
      return [talker.report(), shell.report()];
    });
    expect(reports[0]).toEqual(reports[1]);
  });

  it('repeats a run from a snapshot, in whatever steps', () => {
    const { talker, shell } = serialPair();
    talker.uart(0).waitFor('The core');
    const snapshot = shell.save();
    talker.run(0.02);
    const outcome = () => [talker.report(), shell.report(), shell.uart(0).read()];
    const first = outcome();
    talker.restore(snapshot);
    for (let step = 0; step < 64; step++) shell.run(0.02 / 64);
    expect(outcome()).toEqual(first);
  });

  it('carries pulls, open drains and voltages both ways, and tells of a fight', () => {
    const boards = [demo('blink'), demo('blink'), demo('blink')];
    wire(boards.map((board) => ({ board, pin: 'PTE1' })));
    const [a, b, c] = boards.map((board) => board.attach((kit) => kit.pin('PTE1')));
    const after = (change: () => void) => {
      change();
      boards[0].run(2e-6);
      return [a.volts, b.volts, c.volts];
    };
    expect(after(() => a.pull(1))).toEqual([3.3, 3.3, 3.3]);
    expect(after(() => b.drive(0))).toEqual([0, 0, 0]);
    expect(after(() => b.drive('z'))).toEqual([3.3, 3.3, 3.3]);
    expect(after(() => c.drive({ volts: 1.2 }))).toEqual([1.2, 1.2, 1.2]);
    expect(boards[0].diagnostics).toEqual([]);
    after(() => a.drive(0));
    expect(boards[0].diagnostics).toMatchObject([{ code: 'pin-contention' }]);
  });

  it('shares a CAN bus, where each board acknowledges the other', () => {
    const [a, b] = [demo('can'), demo('can', { crystal: 7.99e6 })];
    canBus([a, b].map((board) => ({ board, tx: 'PTA12', rx: 'PTA13' })));
    a.run(0.6);
    for (const board of [a, b]) {
      expect(board.uart(0).read()).toMatch(/Received 100#00000001\r\nReceived 100#00000002\r\n$/);
    }
  });

  it('refuses links that cannot work', () => {
    const [a, b] = [demo('blink'), demo('blink')];
    const ends = [a, b].map((board) => ({ board, pin: 'PTE1' }));
    expect(() => wire([ends[0], { board: a, pin: 'PTE2' }])).toThrow('two different boards');
    expect(() => wire(ends, { delay: 0 })).toThrow('from 1 ns to 1 s');
    a.run(1e-6);
    expect(() => wire(ends)).toThrow('at the same time');
    b.run(1e-6);
    wire(ends);
    expect(() => wire(ends)).toThrow('on a wire already');
  });
});
