// What the firmware's use of the pins suggests to the analyser.
import type { PinView, Status } from '../../emulator';
import type { DecoderSpec } from '../../emulator/instruments';

export const KIND_NAMES = { uart: 'UART', spi: 'SPI', i2c: 'I2C', can: 'CAN' };

/** With the usual settings. Pins are in the order of the form. */
export function decoderOn(
  kind: DecoderSpec['kind'],
  [first, second = first, third = '']: string[],
): DecoderSpec {
  switch (kind) {
    case 'uart':
      return { kind, pins: { line: first }, baud: 115_200, parity: 'none' };
    case 'spi':
      return { kind, pins: { clock: first, data: second, select: third }, mode: 0, bits: 8 };
    case 'i2c':
      return { kind, pins: { scl: first, sda: second } };
    case 'can':
      return { kind, pins: { line: first }, baud: 500_000 };
  }
}

interface Bus {
  title: string;
  decoder: DecoderSpec;
}

/** One for each data line that is muxed to a UART, an SPI, an I2C or a CAN module. */
export function busesOf(pins: PinView[], terminals: Status['terminals']): Bus[] {
  const pinWith = (start: string): string | undefined =>
    pins.find((pin) => pin.function.startsWith(start))?.name;
  return pins.flatMap(({ name, function: title }): Bus[] => {
    const [, module, kind, number] = /^((UART|SPI|I2C|CAN)(\d))_(TX|RX|SOUT|SIN|SDA)$/.exec(title) ?? [];
    if (!module) return [];
    if (kind === 'CAN') return [{ title, decoder: decoderOn('can', [name]) }];
    if (kind === 'UART') {
      const baud = Math.round(terminals.find(({ port }) => port === Number(number))?.baud || 115_200);
      return [{ title, decoder: { kind: 'uart', pins: { line: name }, baud, parity: 'none' } }];
    }
    const clock = pinWith(`${module}_SC`);
    if (!clock) return [];
    if (kind === 'I2C') return [{ title: module, decoder: decoderOn('i2c', [clock, name]) }];
    return [{ title, decoder: decoderOn('spi', [clock, name, pinWith(`${module}_PCS`) ?? '']) }];
  });
}
