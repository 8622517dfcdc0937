import { describe, expect, it } from 'vitest';
import { stopIn, wakeOn } from '../../chip/testing/sleep';
import { I2cBench, SCL } from './testing/bench';

function slave(registers = {}) {
  const bench = new I2cBench();
  for (const [name, value] of Object.entries({ A1: { AD: 0x21 }, ...registers }))
    bench.write(`I2C0_${name}`, value);
  return bench;
}

/** As an interrupt handler does in receive mode. */
function take(bench) {
  bench.awaitInterrupt();
  bench.control();
  return bench.read('I2C0_D');
}

describe('I2C slave', () => {
  it('holds SCL after each byte until D is read or written', () => {
    const bench = slave();
    const { host } = bench;
    host.start();
    expect([host.send(0x42), bench.status('IAAS', 'SRW', 'TCF')]).toEqual([true, [1, 0, 1]]);
    expect(() => host.setScl(1)).toThrow('held low');
    host.setScl(0);
    expect([take(bench), host.send(0x99), bench.status('IAAS'), take(bench)]).toEqual([
      0x42,
      true,
      [0],
      0x99,
    ]);
    host.start();
    expect([host.send(0x43), bench.status('IAAS', 'SRW')]).toEqual([true, [1, 1]]);
    bench.control({ TX: 1 });
    for (const [byte, RXAK] of [
      [0x35, 0],
      [0xca, 1],
    ]) {
      bench.write('I2C0_D', byte);
      expect([host.receive(!RXAK), bench.status('RXAK', 'TCF')]).toEqual([byte, [RXAK, 1]]);
    }
    take(bench);
    host.stop();
    expect([bench.status('BUSY'), bench.diagnostics]).toEqual([[0], []]);
  });

  it("shows its own acknowledge in RXAK, and not the master's last refusal", () => {
    const bench = slave();
    const { host } = bench;
    host.start();
    host.send(0x43);
    bench.control({ TX: 1 });
    bench.write('I2C0_D', 0x35);
    expect([host.receive(false), bench.status('RXAK')]).toEqual([0x35, [1]]);
    take(bench);
    host.stop();
    host.start();
    expect([host.send(0x42), bench.status('IAAS', 'RXAK')]).toEqual([true, [1, 0]]);
  });

  it('sets TCF again at a stop that comes in place of a byte', () => {
    const bench = slave();
    bench.host.start();
    bench.host.send(0x42);
    take(bench);
    expect(bench.status('TCF')).toEqual([0]);
    bench.host.stop();
    expect(bench.status('TCF', 'BUSY')).toEqual([1, 0]);
  });

  it('takes a byte to send after a read of D has let SCL go, until the first clock', () => {
    const bench = slave();
    const { host } = bench;
    host.start();
    host.send(0x43);
    bench.read('I2C0_D');
    bench.ticks(40);
    expect(bench.status('TCF')).toEqual([1]);
    bench.control({ TX: 1 });
    bench.write('I2C0_D', 0x35);
    expect([bench.status('TCF'), host.receive(true)]).toEqual([[0], 0x35]);
    take(bench);
    expect([host.bit(1), bench.status('TCF')]).toEqual([1, [0]]);
  });

  it.each([
    [{}, [0x21]],
    [{ C2: { GCAEN: 1 } }, [0x00, 0x21]],
    [{ RA: { RAD: 0x23 } }, [0x21, 0x23]],
    [{ RA: { RAD: 0x23 }, C2: { RMEN: 1 } }, [0x21, 0x22, 0x23]],
    [{ SMB: { ALERTEN: 1, SIICAEN: 1 } }, [0x0c, 0x21, 0x61]],
  ])('matches addresses by %j', (registers, addresses) => {
    const bench = slave(registers);
    const answered = [0x00, 0x0c, 0x20, 0x21, 0x22, 0x23, 0x24, 0x61].filter((address) => {
      bench.host.start();
      return bench.host.send(address << 1) && take(bench) === address << 1;
    });
    expect(answered).toEqual(addresses);
  });

  it('matches a 10-bit address, and its first byte alone after a repeated start', () => {
    const bench = slave({ C2: { ADEXT: 1, AD: 5 } });
    const address = (...bytes) => {
      bench.host.start();
      return bytes.map((byte) => {
        if (!bench.host.send(byte)) return 'no';
        const [matched] = bench.status('IAAS');
        take(bench);
        return matched;
      });
    };
    expect([address(0xf5), address(0xf2), address(0xf4, 0x21)]).toEqual([['no'], ['no'], [0, 'no']]);
    expect([address(0xf4, 0xa1), address(0xf5), bench.status('SRW')]).toEqual([[0, 1], [1], [1]]);
  });

  it.each([0, 1])('with FACK, waits before the ninth clock for a TXAK of %i', (TXAK) => {
    const bench = slave();
    bench.host.start();
    bench.host.send(0x42);
    take(bench);
    bench.write('I2C0_SMB', { FACK: 1 });
    bench.host.bits(0x77);
    expect([bench.irq('I2C0'), bench.read('I2C0_D')]).toEqual([true, 0x77]);
    expect(() => bench.host.setScl(1)).toThrow('held low');
    bench.control({ TXAK });
    expect(bench.host.bit(1)).toBe(TXAK);
  });

  it('filters glitches', () => {
    const bench = slave({ FLT: 4 });
    const busyAfter = (ticks) => {
      bench.driver('PTB3').drive(0);
      bench.ticks(ticks);
      bench.driver('PTB3').drive(null);
      return bench.status('BUSY')[0];
    };
    expect([busyAfter(4), busyAfter(5)]).toEqual([0, 1]);
  });

  it.each([0, 1])('ends STOP on its address with WUEN %i', (WUEN) => {
    const bench = slave();
    bench.control({ WUEN });
    wakeOn(bench, 'I2C0');
    stopIn(bench, 'STOP');
    bench.host.write(0x22);
    expect(bench.chip.fabric.power.stopped).toBe(true);
    bench.host.start();
    expect(bench.host.send(0x42)).toBe(WUEN === 1);
    bench.run(100e-6);
    expect([bench.chip.fabric.power.stopped, bench.status('IAAS')]).toEqual([!WUEN, [WUEN]]);
  });
});

describe('SMBus time-outs', () => {
  it.each([
    ['SLTF', SCL, { TCKSEL: 1 }, 1024, true],
    ['SLTF', SCL, {}, 64 * 1024, true],
    ['SHTF2', 'PTB3', { SHTF2IE: 1 }, 128, true],
    ['SHTF2', 'PTB3', {}, 128, false],
    ['SHTF1', 'PTB4', {}, 128, false],
  ])('sets %s with %s low and %j', (flag, pin, SMB, ticks, interrupts) => {
    const bench = slave({ SMB, SLTH: 4 });
    bench.driver(pin).drive(0);
    bench.ticks(ticks - 1);
    expect(bench.field('I2C0_SMB', flag)).toBe(0);
    bench.ticks(1);
    expect([bench.field('I2C0_SMB', flag), bench.irq('I2C0')]).toEqual([1, interrupts]);
  });

  it('makes a slave let SCL go', () => {
    const bench = slave({ SMB: { TCKSEL: 1 }, SLTH: 4 });
    bench.host.start();
    bench.host.send(0x42);
    expect([bench.host.send(0), bench.field('I2C0_SMB', 'SLTF')]).toEqual([false, 1]);
  });
});
