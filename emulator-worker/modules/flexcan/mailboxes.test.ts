import { describe, expect, it } from 'vitest';
import { Code } from './buffers';
import { BIT, CanBench } from './testing/can-bench';

function started(registers = {}, settings = {}) {
  const bench = new CanBench();
  const monitor = bench.monitor({ bitRate: 500e3, ...settings });
  bench.start('CAN0', registers);
  return { bench, monitor };
}

describe('FlexCAN mailboxes', () => {
  it('filters by the global and the special masks', () => {
    const { bench, monitor } = started({ RXMGMASK: 0x7f0 << 18, RX14MASK: 0 });
    bench.load(0, '120#', Code.Empty);
    bench.load(14, '000#', Code.Empty);
    monitor.send('12F#01', '130#02', '00000120#03');
    expect([bench.read('CAN0_IFLAG1'), bench.content(0), bench.content(14)]).toEqual([
      0x4001,
      '12F#01',
      '130#02',
    ]);
  });

  it('queues in matching mailboxes with IRMQ, then overruns the last', () => {
    const { bench, monitor } = started({ MCR: { IRMQ: 1 } });
    for (const box of [1, 4]) bench.load(box, '000#', Code.Empty);
    monitor.send('001#01', '002#02', '003#03');
    expect([bench.code(1), bench.content(1), bench.code(4), bench.content(4)]).toEqual([
      Code.Full,
      '001#01',
      Code.Overrun,
      '003#03',
    ]);
    expect(bench.diagnostics).toMatchObject([
      { code: 'data-lost', message: expect.stringContaining('mailbox 4') },
    ]);
  });

  it('holds a frame back from a locked mailbox until the timer is read', () => {
    const { bench, monitor } = started();
    bench.load(0, '123#', Code.Empty);
    monitor.send('123#01');
    bench.code(0);
    monitor.send('123#02');
    expect(bench.content(0)).toBe('123#01');
    bench.read('CAN0_TIMER');
    expect([bench.code(0), bench.content(0)]).toEqual([Code.Full, '123#02']);
  });

  it('stamps frames in bit times', () => {
    const { bench } = started();
    bench.write('CAN0_TIMER', 1000);
    for (const box of [0, 1]) bench.load(box, '000#', Code.Transmit);
    bench.run(200 * BIT);
    const stamps = [0, 1].map((box) => bench.field(`CAN0_CS${box}`, 'TIME_STAMP'));
    expect([...stamps, bench.read('CAN0_TIMER')]).toEqual([1001, 1001 + 50 + 3, 1200]);
  });

  it.each([
    [{}, ['001#', '002#', '003#']],
    [{ CTRL1: { LBUF: 1 } }, ['002#', '003#', '001#']],
    [{ MCR: { LPRIOEN: 1 } }, ['003#', '001#', '002#']],
  ])('sends in the order that %j asks for', (registers, order) => {
    const { bench, monitor } = started(registers);
    [
      ['002#', 1],
      ['003#', 0],
      ['001#', 1],
    ].forEach(([frame, PRIO], box) => bench.load(box, frame, Code.Transmit, 'CAN0', PRIO));
    bench.run(200 * BIT);
    expect(monitor.list()).toEqual(order);
  });

  it('answers a remote request, and receives the answer to its own', () => {
    const { bench, monitor } = started();
    bench.load(0, '100#AB', Code.RemoteAnswer);
    bench.load(1, '200#R1', Code.Transmit);
    bench.run(60 * BIT);
    monitor.send('100#R1', '200#CD');
    expect(monitor.list()).toEqual(['200#R1', '100#R1', '100#AB', '200#CD']);
    expect([bench.code(0), bench.content(1)]).toEqual([Code.RemoteAnswer, '200#CD']);
  });

  it.each([
    [true, Code.TxInactive],
    [false, Code.Abort],
  ])('aborts a frame on the bus only if it fails: acknowledged %s', (acknowledge, code) => {
    const { bench } = started({ MCR: { AEN: 1 } }, { acknowledge });
    bench.load(0, '001#', Code.Transmit);
    bench.load(1, '002#', Code.Transmit);
    bench.run(5 * BIT);
    for (const box of [0, 1]) bench.write(`CAN0_CS${box}`, { CODE: Code.Abort });
    expect([bench.read('CAN0_IFLAG1'), bench.code(0), bench.code(1)]).toEqual([2, Code.Transmit, Code.Abort]);
    bench.run(60 * BIT);
    expect([bench.read('CAN0_IFLAG1'), bench.code(0)]).toEqual([3, code]);
  });

  it('keeps six frames in the FIFO, and warns at five', () => {
    const { bench, monitor } = started({ MCR: { RFEN: 1 }, RXFGMASK: 0 });
    const frames = [1, 2, 3, 4, 5, 6, 7].map((number) => `00${number}#0${number}`);
    const flags = frames.map((frame) => (monitor.send(frame), bench.read('CAN0_IFLAG1')));
    expect(flags).toEqual([0x20, 0x20, 0x20, 0x20, 0x60, 0x60, 0xe0]);
    for (const frame of frames.slice(0, 6)) {
      expect([bench.field('CAN0_IFLAG1', 'BUF5I'), bench.content(0)]).toEqual([1, frame]);
      bench.write('CAN0_IFLAG1', 0x20);
    }
    expect(bench.read('CAN0_IFLAG1')).toBe(0xc0);
  });

  it.each([
    [0, 2 ** 30 + 0x1234567 * 2, '01234567#', '01234566#', 1],
    [0, 2 ** 31 + (0x123 << 19), '123#R', '123#', 1],
    [1, 0x123 << 3, '123#', '122#', 3],
    [2, 0x24 << 8, '127#', '128#', 6],
  ])('filters the FIFO in format %i', (IDAM, element, accepted, rejected, hit) => {
    const { bench, monitor } = started({ MCR: { RFEN: 1, IDAM }, ID6: element });
    monitor.send(rejected, accepted);
    expect([bench.content(0), bench.read('CAN0_RXFIR')]).toEqual([accepted, hit]);
  });
});
