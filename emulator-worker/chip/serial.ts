import type { Selection } from '../modules/uart/transmit-line';
import { Uart } from '../modules/uart/uart';
import type { UartConsole } from '../modules/uart-console';
import type { Fabric } from './fabric';

type SourceField = `UART${0 | 1}RXSRC` | 'UART0TXSRC' | 'UARTTXSRC';

/** The fields of SIM_SOPT5 that route a UART's pins. */
const SOURCE_FIELDS: Partial<Record<string, { txSource?: SourceField; rxSource?: SourceField }>> = {
  UART0: { txSource: 'UART0TXSRC', rxSource: 'UART0RXSRC' },
  UART1: { txSource: 'UARTTXSRC', rxSource: 'UART1RXSRC' },
};

/** The field's values 1 and 2 pick a wire; the others leave the pin as it is. */
function selection(fabric: Fabric, field: SourceField | undefined, wires: string[]): Selection {
  if (!field) return { nets: [], selected: () => null };
  const { SOPT5 } = fabric.simRegisters;
  const nets = wires.map((name) => fabric.wire(name));
  const choices = [null, ...nets, null];
  return { nets, selected: () => choices[SOPT5[field]] };
}

/** Returns each UART's console, by its number. */
export function wireSerial(fabric: Fabric): readonly UartConsole[] {
  const { pins, power } = fabric;
  return fabric.present('UART0', 'UART1', 'UART2', 'UART3', 'UART4', 'UART5').map((name) => {
    const { clock = 'bus', fifoDepth = 1 } = fabric.instance(name);
    const { txSource, rxSource } = SOURCE_FIELDS[name] ?? {};
    const uart = fabric.add(
      name,
      (context) =>
        new Uart(context, {
          clock: fabric.gatedClock(name, fabric.clocks[clock]),
          fifoDepth,
          iso7816: name === 'UART0',
          tx: pins.signal(`${name}_TX`),
          rx: pins.signal(`${name}_RX`),
          cts: pins.signal(`${name}_CTS_b`),
          rts: pins.signal(`${name}_RTS_b`),
          loop: fabric.wire(`${name}_LOOP`),
          carriers: selection(fabric, txSource, ['FTM1_CH0_OUT', 'FTM2_CH0_OUT']),
          comparators: selection(fabric, rxSource, ['CMP0_OUT', 'CMP1_OUT']),
          statusIrq: fabric.irq(`${name}_RX_TX`),
          errorIrq: fabric.irq(`${name}_ERR`),
          transmitDma: fabric.dmaRequest(`${name} tx`),
          receiveDma: fabric.dmaRequest(`${name} rx`),
          waiting: () => power.mode === 'WAIT' || power.mode === 'VLPW',
        }),
    );
    power.changed.on(() => uart.followPowerMode());
    if (txSource) fabric.simRegisters.SOPT5.onWrite(() => uart.configure());
    return uart.console;
  });
}
