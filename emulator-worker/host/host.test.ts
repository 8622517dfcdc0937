import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { SERIAL_BUFFER_BYTES } from '../simulation/terminals';
import { Host } from './host';
import type { Status } from './protocol';
import { printingImage } from './testing/files';

const AUTOMATIC = { part: 'auto', crystal: 'auto' } as const;
const demo = (name: string) => new File([readFileSync(`public/demos/${name}/${name}.elf`)], name);

/** A host on a false clock, and a page that gathers its frames. */
async function open(file: File) {
  let wall = 0;
  let waiting: (() => void) | undefined;
  const host = new Host({ now: () => wall, later: (callback) => (waiting = callback) });
  const seen = { status: {} as Status, text: '' };
  function pass(milliseconds: number) {
    for (const end = wall + milliseconds; wall < end;) {
      wall += 5;
      const slice = waiting;
      waiting = undefined;
      slice?.();
    }
    const frame = host.runner.frame();
    if (!frame) throw new Error('No frame');
    Object.assign(seen.status, frame.status);
    for (const { bytes, restart } of frame.serial)
      seen.text = (restart ? '' : seen.text) + Buffer.from(bytes);
    return frame;
  }
  await host.files.openFile(file, AUTOMATIC);
  return { host, seen, pass };
}

test('a frame carries only the status that has changed', async () => {
  const { host, pass } = await open(demo('button'));
  expect(pass(200).status.pins).toHaveLength(144);
  host.runner.pause();
  expect(pass(200).status).toEqual({ running: false });
});

test('a page that has not asked for long gets the latest output, and the count of the rest', async () => {
  const text = Buffer.from(`${'.'.repeat(SERIAL_BUFFER_BYTES)}end`);
  const { pass, seen } = await open(new File([printingImage(text)], 'flood'));
  expect(pass(100).serial).toMatchObject([{ port: 'semihosting', dropped: 3 }]);
  expect(seen.text).toBe(text.toString().slice(3));
});

test('input that would wait without bound is refused', async () => {
  const { host } = await open(demo('blink'));
  host.controls.sendSerial(3, new Uint8Array(SERIAL_BUFFER_BYTES));
  expect(() => host.controls.sendSerial(3, Uint8Array.of(1))).toThrow('256 KiB');
});

test('a click with no length still presses a button for long enough', async () => {
  const { host, seen, pass } = await open(demo('button'));
  pass(200);
  for (const count of [1, 2]) {
    host.controls.setPressed('button1', true);
    host.controls.setPressed('button1', false);
    pass(100);
    expect(seen.text).toContain(`PTE26 pressed (${count})`);
  }
});

test('of two files opened together, the later one runs', async () => {
  const { host, seen, pass } = await open(demo('blink'));
  const slow = demo('shell');
  const bytes = await slow.arrayBuffer();
  let arrive = () => {};
  slow.arrayBuffer = () => new Promise((resolve) => (arrive = () => resolve(bytes)));
  const first = host.files.openFile(slow, AUTOMATIC);
  expect(await host.files.openFile(demo('button'), AUTOMATIC)).not.toBeNull();
  arrive();
  expect(await first).toBeNull();
  pass(10);
  expect(seen.status.name).toBe('button');
});

test('a part that the image does not fit is refused, and the board runs on', async () => {
  const { host, pass } = await open(new File([printingImage(Buffer.alloc(200_000, 'a'))], 'large'));
  pass(10);
  expect(() => host.controls.configure({ part: 'MK10DX128Z' })).toThrow('too big');
  expect(pass(10).status).toEqual({});
});

test('the board wires itself to what the firmware uses', async () => {
  const { host, seen, pass } = await open(demo('slider-pwm'));
  await (await host.deviceEditor()).openBoardFile(new Blob(['{ "version": 1, "devices": [] }']));
  pass(200);
  expect(seen.status.devices).toContainEqual({
    id: 'slider-PTB0',
    type: 'slider',
    pins: { pin: 'PTB0' },
    volts: null,
  });
  expect(seen.status.scopes).toEqual(['PTC1']);
  host.controls.setScope('PTC1', false);
  pass(200);
  expect(seen.status.scopes).toEqual([]);
});

test('the terminal follows the board back, forward, and into another future', async () => {
  const { host, seen, pass } = await open(demo('button'));
  const click = (button) => [true, false].forEach((pressed) => host.controls.setPressed(button, pressed));
  const { present } = pass(200).history;
  const before = seen.text;
  click('button1');
  const { end } = pass(200).history;
  const after = seen.text;
  expect(after).toContain('PTE26 pressed (1)');

  await host.runner.travelTo(present);
  expect(pass(0).history).toEqual({ start: 0n, end, present });
  expect([seen.text, seen.status.inThePast]).toEqual([before, true]);
  host.runner.run();
  pass(300);
  expect([seen.text, seen.status.inThePast]).toEqual([after, false]);

  await host.runner.travelTo(present);
  host.runner.run();
  expect(() => click('button2')).toThrow('its recording goes on');
  expect(pass(0).history.end).toBeGreaterThan(end);
  host.runner.dropFuture();
  click('button2');
  expect(pass(0).history.end).toBe(present);
  pass(300);
  expect(seen.text).toContain('PTD7 pressed');
  expect(seen.text).not.toContain('PTE26 pressed');
});

test('going to a diagnostic stops before its instruction, and going further back keeps it listed', async () => {
  const { host, seen, pass } = await open(
    new File([readFileSync('e2e/firmware/debuggee/debuggee.elf')], 'a'),
  );
  pass(20);
  await (await host.debugSession()).goToDiagnostic(0);
  expect(pass(0).seconds).toBeCloseTo(seen.status.diagnostics[0].seconds, 6);
  expect(seen.status.diagnostics[0]).toMatchObject({ code: 'fault', ahead: false });
  await host.runner.travelTo(0n);
  pass(0);
  expect(seen.status.diagnostics[0]).toMatchObject({ code: 'fault', ahead: true });
  host.runner.dropFuture();
  host.controls.reset();
  pass(0);
  expect(seen.status.diagnostics).toEqual([]);
});
