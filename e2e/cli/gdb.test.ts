import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { join } from 'node:path';
import { expect, it } from 'vitest';
import { frame } from '../../emulator-worker/debug/gdb/packets';
import { readFirmware } from '../../emulator-worker/firmware';
import { demo, k10board, ROOT, scratchFolder } from './command';
import { startGdbServer } from './gdb-server';

const COUNTDOWN = join(ROOT, 'e2e/firmware/countdown/countdown.elf');
const scratch = scratchFolder();

function client(port) {
  const socket = connect(port, '127.0.0.1').setEncoding('latin1');
  const ask = async (body) => {
    socket.write(frame(body));
    let heard = '';
    while (!/#..$/.test(heard)) heard += (await once(socket, 'data'))[0];
    return /\$([^$]*)#..$/.exec(heard)[1];
  };
  return { socket, ask };
}

it('prints and records each thing once, however often it is replayed', async () => {
  const files = (name) => ['--vcd', scratch(name)];
  const { port, ended } = await startGdbServer([COUNTDOWN, ...files('gdb.vcd')]);
  const { ask, socket } = client(port);
  const finish = readFirmware(readFileSync(COUNTDOWN)).symbols.find(({ name }) => name === 'finish');
  for (const request of [`Z1,${finish.address.toString(16)},2`, 'c', 'bc', 'c', 'bs', 'bc', 'c'])
    await ask(request);
  expect(await ask('c')).toBe('W07');
  socket.end();
  const plain = k10board(['run', COUNTDOWN, ...files('run.vcd')]);
  expect(plain.stdout).toBe('uart 3\r\nhost\nuart 2\r\nhost\nuart 1\r\nhost\n');
  expect(await ended).toMatchObject({ status: 7, stdout: plain.stdout });
  expect(readFileSync(scratch('gdb.vcd'), 'utf8')).toBe(readFileSync(scratch('run.vcd'), 'utf8'));
});

it('outlasts a web request and a dropped client, and ends at the time given', async () => {
  const { port, ended } = await startGdbServer([demo('blink'), '--for', '1s', '--report', scratch('report')]);
  const body = frame('M20001000,1:55') + frame('k');
  await expect(fetch(`http://127.0.0.1:${port}/`, { method: 'POST', body })).rejects.toThrow();
  const dropped = client(port);
  await dropped.ask('?');
  dropped.socket.end('$m0,');
  await once(dropped.socket, 'close');

  expect(k10board(['gdb', demo('blink'), '--port', String(port)])).toMatchObject({
    status: 2,
    stderr: expect.stringContaining(`Port ${port} is taken`),
  });
  const { ask, socket } = client(port);
  expect([await ask('m20001000,1'), await ask('c')]).toEqual(['00', 'W00']);
  socket.end();
  expect((await ended).status).toBe(0);
  expect(JSON.parse(readFileSync(scratch('report'), 'utf8')).seconds).toBe(1);
});

it('ends with status 1 at a diagnostic that --fail-on names', async () => {
  const { port, ended } = await startGdbServer([
    COUNTDOWN,
    '--set',
    'PTB17=0',
    '--fail-on',
    'pin-contention',
  ]);
  const { ask, socket } = client(port);
  expect(await ask('c')).toMatch(/^W/);
  socket.end();
  expect(await ended).toMatchObject({
    status: 1,
    stderr: expect.stringContaining('failed on pin-contention'),
  });
});
