// Nothing may depend on how long a board has run.
import { existsSync, readFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { Board, DEFAULT_WIRING } from '../../emulator-worker/board';
import { readBoardFile } from '../../emulator-worker/formats/board-file/read';
import { Host } from '../../emulator-worker/host/host';
import { EPOCH } from '../../emulator-worker/kernel';

const MILLISECOND = 10n ** 9n;
const DEMOS = JSON.parse(readFileSync('public/demos/index.json', 'utf8'));
const demoImage = (name: string) => readFileSync(`public/demos/${name}/${name}.elf`);

/** Unlocks the watchdog, switches it off, and sleeps: time and cycles then pass at no cost. */
// adr r0, words; ldm r0, {r0-r2}; strh r1, [r0, #14]; strh r2, [r0, #14]; nop; movs r1, #0x10; strh r1, [r0]; wfi
const WAITING_CODE = Uint16Array.from([
  0xa003, 0xc807, 0x81c1, 0x81c2, 0xbf00, 0x2110, 0x8001, 0xbf30, 0x2000, 0x4005, 0xc520, 0, 0xd928, 0,
]);
const SRAM_U = 0x2000_0000;

/** Each gives the time that is left, in picoseconds, until a count passes a limit. */
const LIMITS = {
  '2^31 cycles': (board) => untilCycle(board, 2 ** 31),
  '2^32 cycles': (board) => untilCycle(board, 2 ** 32),
  'the rebasing of time': (board) => BigInt(EPOCH) - board.picoseconds,
  '2^53 picoseconds': (board) => 2n ** 53n - board.picoseconds,
};

function untilCycle({ chip }, cycle) {
  return BigInt(Math.round(((cycle - chip.core.cycles) / chip.fabric.clocks.core.hz) * 1e12));
}

/** What the demo does when it starts on a board that has waited so long. Each translation stops the run. */
function lifeAfter({ name, part }, wait: (board: Board) => bigint) {
  const boardFile = `public/demos/${name}/board.yaml`;
  const wiring = existsSync(boardFile) ? readBoardFile(readFileSync(boardFile)) : DEFAULT_WIRING;
  const board = new Board({ firmware: demoImage(name), part, wiring });
  board.writeMemory(SRAM_U, new Uint8Array(WAITING_CODE.buffer));
  board.writeRegister('pc', SRAM_U);
  board.run(0.01);
  board.runUntil(board.picoseconds + wait(board));
  board.powerCycle();
  const { instructions } = board.chip.core;
  const [bytes, microseconds, start] = [[], [], board.picoseconds];
  board.serial.on((_uart, byte) => {
    bytes.push(byte);
    microseconds.push(Number(board.picoseconds - start) / 1e6);
  });
  board.chip.core.translated.on(() => board.stop());
  for (const end = start + 150n * MILLISECOND; board.picoseconds < end;) board.runUntil(end);
  return {
    bytes,
    microseconds,
    pins: board.pins().map(({ direction }) => direction),
    instructions: board.chip.core.instructions - instructions,
  };
}

describe.each(DEMOS)('the demo $name', (demo) => {
  let young;
  test.each(Object.entries(LIMITS))('runs across %s as it does when young', (_, left) => {
    young ??= lifeAfter(demo, () => 100n * MILLISECOND);
    const old = lifeAfter(demo, (board) => left(board) - 20n * MILLISECOND);
    expect(young.instructions).toBeGreaterThan(1000);
    expect([old.bytes, old.pins]).toEqual([young.bytes, young.pins]);
    // The clocks start in another phase, which is worth a cycle or two.
    expect(old.microseconds).toEqual(young.microseconds.map((time) => expect.closeTo(time, 0)));
    expect(Math.abs(old.instructions - young.instructions)).toBeLessThan(10);
  });
});

/** The shell's core runs at 100 MHz, and its UART and timer run all the while. */
test.each([
  ['2^31 cycles', 2 ** 31 / 1e8],
  ['2^32 cycles', 2 ** 32 / 1e8],
  ['the rebasing of time', EPOCH / 1e12],
])(
  'past %s, a board that is always overdue answers, rewinds and resets',
  async (_, age) => {
    let [wall, millisecondsPerLook, turnsPerFrame] = [0, 0.01, 1];
    const waiting: (() => void)[] = [];
    const host = new Host({ now: () => (wall += millisecondsPerLook), later: (call) => waiting.push(call) });
    let [text, seconds] = ['', 0];
    function look() {
      const frame = host.runner.frame();
      for (const { bytes, restart } of frame.serial) text = (restart ? '' : text) + Buffer.from(bytes);
      ({ seconds } = frame);
      return frame;
    }
    async function runUntil(done: () => boolean) {
      for (let frames = 0; !done(); frames++) {
        if (frames > 500) throw new Error(`The board is stuck at ${seconds} s, after: ${text.slice(-80)}`);
        for (let turn = 0; turn < turnsPerFrame; turn++) waiting.shift()?.();
        look();
        await Promise.resolve();
      }
    }
    await host.files.openFile(new File([demoImage('shell')], 'shell.elf'), { part: 'auto', crystal: 'auto' });
    host.runner.setRate(Infinity);
    await runUntil(() => seconds > age + 0.1);
    expect(text).not.toContain('led');

    [millisecondsPerLook, turnsPerFrame] = [10, 100];
    const beforeTyping = look().history.present;
    host.controls.sendSerial(0, Buffer.from('help\r'));
    await runUntil(() => /help\r\n[^]*led[^]*> $/.test(text));
    const answered = text;

    let arrived = false;
    millisecondsPerLook = 0.01;
    void host.runner.travelTo(beforeTyping - MILLISECOND).then(() => (arrived = true));
    await runUntil(() => arrived);
    look();
    expect(text).not.toContain('help\r\n');
    millisecondsPerLook = 10;
    host.runner.run();
    await runUntil(() => text === answered);

    host.runner.dropFuture();
    host.controls.reset();
    await runUntil(() => text.includes('K10 shell', answered.length));
  },
  60_000,
);
