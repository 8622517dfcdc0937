import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { describe, expect, it } from 'vitest';
import { Board } from '../../board';
import { readFirmware } from '../../firmware';
import { History } from '../history';
import { GdbConnection } from './connection';
import { frame, MAX_PACKET_BYTES, toBytes, toHex, toText } from './packets';
import { GdbTarget } from './target';

const image = (name) => readFileSync(new URL(`../../../e2e/firmware/${name}/${name}.elf`, import.meta.url));
const word = (value) => toHex(new Uint8Array(Uint32Array.of(value).buffer));
const escaped = (bytes) =>
  toText(bytes).replace(/[$#}*]/g, (mark) => `}${String.fromCharCode(mark.charCodeAt(0) ^ 0x20)}`);
const TRAP = 'T05thread:1;';

function start(name = 'debuggee', fileOnDisk = name, part = 'auto') {
  const board = new Board({ firmware: image(name), part });
  let clock = 0;
  const target = new GdbTarget(board, new History(board, () => clock++), () => image(fileOnDisk));
  const run = (slices = 200) => {
    while (target.moving && slices-- > 0) target.advance(board.picoseconds + 10n ** 9n);
  };
  const connect = () => {
    let heard = '';
    const client = {
      closed: false,
      connection: new GdbConnection(target, {
        send: (bytes) => (heard += toText(bytes)),
        close: () => (client.closed = true),
      }),
      raw(text, slices?) {
        heard = '';
        client.connection.receive(toBytes(text));
        run(slices);
        return heard;
      },
      ask: (body, slices?) => /\$([^$]*)#..$/.exec(client.raw(frame(body), slices))?.[1],
    };
    return client;
  };
  const at = (symbol) => board.symbol(symbol).address.toString(16);
  return { board, target, connect, run, at, ...connect() };
}

describe('framing', () => {
  it('acknowledges, sums and repeats', () => {
    const { raw } = start();
    // 'O' + 'K' is 0x9a.
    expect(raw('+$Hg0#df')).toBe('+$OK#9a');
    expect(raw('-')).toBe('$OK#9a');
    expect([...'$Hg0#DF'].map((character) => raw(character)).join('')).toBe('+$OK#9a');
    expect(raw('$Hg0#00')).toBe('-');
    expect(raw('$cut off$Hg0#df')).toBe('+$OK#9a');
    expect(raw(frame('QStartNoAckMode') + '$Hg0#df')).toBe('+$OK#9a$OK#9a');
  });

  it('refuses an oversize packet, and goes on', () => {
    const { ask } = start();
    expect(ask(`q${'x'.repeat(MAX_PACKET_BYTES - 1)}`)).toBe('');
    expect(ask(`q${'x'.repeat(100 * MAX_PACKET_BYTES)}`)).toBe('E01');
    expect(ask('?')).toBe(TRAP);
  });

  it.each([
    ...['m', 'mzz,4', 'm100000000,4', 'm30000000,4', 'M20000000,4:00', 'M20000000,1:zz', 'X20000000,9:a'],
    ...['Mffffffff,2:0000', 'p17', 'P0=1', 'P99=00000000', 'G00', 'Z2,20000000,0', 'Z0,,2', 'qRcmd,7'],
    ...['vFlashErase:0,ffffffff', 'vFlashWrite:20000000:a', 'qXfer:features:read:other.xml:0,10'],
  ])('answers %s with an error, and changes nothing', (body) => {
    const { ask, board } = start();
    const before = board.inputs.count;
    expect([ask(body), board.inputs.count]).toEqual(['E01', before]);
  });

  it('answers any request of a likely shape', () => {
    const { ask } = start();
    const field = fc.constantFrom(
      '',
      '0',
      '2',
      '4',
      'f',
      '20000000',
      '40048038',
      'e000ed0c',
      'ffffffff',
      'z',
    );
    const command = fc.constantFrom(...'mMXpPGZzHTq', 'Z2,', 'z1,', 'vFlashErase:', 'vFlashWrite:', 'qRcmd,');
    const tail = fc.array(fc.tuple(field, fc.constantFrom(',', ':', '=', '')), { maxLength: 4 });
    fc.assert(
      fc.property(command, tail, (first, rest) => ask(first + rest.flat().join('')) !== undefined),
      { seed: 10, numRuns: 1000 },
    );
  });

  it.each(['POST / HTTP/1.1\r\n\r\n', `${frame('k')} / HTTP/1.1\r\n\r\n`, '\x16\x03\x01'])(
    'does nothing for a browser that opens with %j',
    (opening) => {
      const { connect, board, target } = start();
      const browser = connect();
      expect(browser.raw(opening) + browser.raw(frame('M20000000,1:55') + frame('k'))).toBe('');
      expect([browser.closed, target.killed, board.readWord(0x2000_0000)]).toEqual([true, false, 0]);
    },
  );
});

describe('the target', () => {
  it('is halted at reset, with registers and memory to read and write', () => {
    const { ask, board } = start();
    const registers = ask('g').match(/.{8}/g);
    expect([registers.length, registers[13], registers[15]]).toEqual([
      23,
      word(board.readWord(0)),
      word(board.readWord(4) - 1),
    ]);
    expect(ask(`G${registers.with(13, word(0x2000_1000)).join('')}`)).toBe('OK');
    expect([ask('P13=01000000'), board.readRegister('primask'), ask('p11')]).toEqual(['OK', 1, '00100020']);
    expect(ask(`X2000fffe,2:${escaped(toBytes('#}'))}`)).toBe('OK');
    expect(ask('m2000fffe,8')).toBe('237d');
  });

  it('maps both flash memories of a FlexMemory part, in pieces', () => {
    const { ask } = start('debuggee', 'debuggee', 'MK10DX256Z');
    expect(ask('qXfer:memory-map:read::0,5')).toBe('m<?xml');
    expect(ask('qXfer:memory-map:read::5,fff').match(/"flash" start="\w+" length="\w+"/g)).toEqual([
      '"flash" start="0x0" length="0x40000"',
      '"flash" start="0x10000000" length="0x40000"',
    ]);
  });

  it('runs between breakpoints, forwards and backwards', () => {
    const { ask, at } = start();
    ask(`Z1,${at('square')},2`);
    const rounds = ['c', 'c', 'c', 'bc', 'bc'].map((request) => (ask(request), ask('p0')));
    expect(rounds).toEqual([0, 1, 2, 1, 0].map(word));
    expect(ask('bc')).toBe(`${TRAP}replaylog:begin;`);
  });

  it('steps over interrupts', () => {
    const { ask, at, board } = start();
    ask(`Z1,${at('square')},2`);
    ask('c');
    ask(`z1,${at('square')},2`);
    const exceptions = Array.from(
      { length: 300 },
      () => (ask('vCont;s:1'), board.readRegister('xpsr') & 0x1ff),
    );
    expect(new Set(exceptions)).toEqual(new Set([0]));
    expect(board.readWord('ticks')).toBeGreaterThan(2);
  });

  it('stops short of a watched access from either side', () => {
    const { ask, at, board } = start('countdown');
    ask(`Z1,${at('finish')},2`);
    ask('c');
    ask(`Z2,${at('left')},4`);
    const hit = `${TRAP}watch:${at('left')};`;
    const seen = ['bc', 'bs', 'bc', 'bs', 'c', 's', 'c', 'c'].map((step) => [
      ask(step),
      board.readWord('left'),
    ]);
    expect(seen.map(([, left]) => left)).toEqual([0, 1, 1, 2, 2, 1, 1, 0]);
    expect(seen.map(([reply]) => reply)).toEqual([hit, TRAP, hit, TRAP, hit, TRAP, hit, TRAP]);
  });

  it('halts at a BKPT, goes on after it, and gives the exit status', () => {
    const { ask, at, board } = start('countdown');
    ask(`Z0,${at('main')},2`);
    ask('c');
    ask(`M${at('trapping')},1:01`);
    expect([ask('c'), ask(`m${board.readRegister('pc').toString(16)},2`)]).toEqual([TRAP, '01be']);
    expect([ask('c'), board.diagnostics]).toEqual(['W07', []]);
  });

  it('puts the board back when a search is interrupted', () => {
    const { ask, raw, board } = start();
    expect([ask('c', 1), raw('\x03')]).toEqual([undefined, frame('T02thread:1;')]);
    const moment = board.picoseconds;
    expect([ask('bc', 1), raw('\x03'), board.picoseconds]).toEqual([
      undefined,
      frame('T02thread:1;'),
      moment,
    ]);
  });

  it.each([
    ['with its symbols, if the file holds it', 'countdown', true],
    ['with none, if the file holds another', 'debuggee', false],
  ])('boots a loaded image, %s', (_, fileOnDisk, named) => {
    const { board } = start();
    const client = start('debuggee', fileOnDisk);
    client.ask('s');
    client.ask('vFlashErase:0,2000');
    for (const { address, data } of readFirmware(image('countdown')).segments)
      expect(client.ask(`vFlashWrite:${address.toString(16)}:${escaped(data)}`)).toBe('OK');
    expect(client.board.readMemory(0, 0x800)).toEqual(board.readMemory(0, 0x800));
    expect(client.ask('vFlashDone')).toBe('OK');
    expect([client.board.symbol('square'), client.board.symbol('announce') !== undefined]).toEqual([
      undefined,
      named,
    ]);
    const loaded = client.board.picoseconds;
    client.ask('s');
    expect([client.ask('bc'), client.board.picoseconds]).toEqual([`${TRAP}replaylog:begin;`, loaded]);
    expect(client.ask('c')).toBe('W07');
  });

  it('serves one client at a time, and forgets the points and half load of one that drops', () => {
    const { ask, at, connection, connect, board } = start('countdown');
    const vector = board.readWord(4);
    ask(`Z1,${at('main')},2`);
    ask('vFlashErase:0,800');
    const second = connect();
    expect([second.ask('?'), second.closed]).toEqual([undefined, true]);
    connection.close();
    const third = connect();
    expect([third.ask('vFlashDone'), board.readWord(4), third.ask('c')]).toEqual(['OK', vector, 'W07']);
  });
});
