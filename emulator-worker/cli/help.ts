import { PARTS } from '../parts';
import { DEFAULT_PORT } from './serve';

function partsOf(revision: number): string {
  return PARTS.flatMap((part) => (part.revision === revision ? part.name : [])).join(', ');
}

const RUN_OPTIONS = `  --part NAME             Mask rev 1: ${partsOf(1)}; rev 2: ${partsOf(2)};
                          or an order code (default auto: inferred from a trial run)
  --crystal 8MHz          The clock on EXTAL, or none (default auto: inferred from a trial run)
  --for 2s                Virtual time, in s, ms or us (default: until the firmware exits, or Ctrl-C)
  --uart N                The UART on standard input and output (default: the first that transmits)
  --set PIN=VALUE[@TIME]  Drive a pin with 0, 1, z or a voltage: PTB0=1.65V, PTE1=0@20ms. May repeat
  --board FILE            Attach the devices of a board file (default: a bare chip)
  --image DEVICE=FILE     Fill a card or other memory of the board from a file. May repeat
  --save-image DEVICE=FILE
                          Write its contents when the run ends. May repeat
  --engine NAME           translator (default) or interpreter
  --check-uninitialized   Tell of reads of RAM that was never written (slow)
  --stand-alone           Run with no debugger, so that a semihosting call faults
  --fail-on CODE          End with status 1 at that diagnostic, or at any. May repeat
  --itm FILE              Write the bytes that the firmware sends to the ITM's stimulus ports
  --report FILE           Write clocks, resets, diagnostics and pins as JSON
  --vcd FILE              Write the pins' waveforms

Standard output carries only the UART's bytes and semihosting text.
Exit status: 0 at the end of --for, the firmware's own on a semihosting exit,
1 for --fail-on, 2 for a wrong call or a file that cannot be used, 130 after Ctrl-C.`;

const TEST_OPTIONS = `  --junit FILE            Write the results as JUnit XML
  --coverage FILE         Write the firmware's line coverage as lcov
  --shard 2/8             Run one share of the scenarios
  --jobs N                Scenarios at a time (default: one for each core)
  --page-url URL          Where a failure's link leads (default: the address of k10board serve)
  --engine NAME           translator (default) or interpreter
  --stand-alone           Run with no debugger, so that a semihosting call faults
  --fail-on CODE          Fail each scenario at that diagnostic, or at any. May repeat

Exit status: 0 if all pass, 1 for a failed scenario, 2 for a wrong call or a file that cannot be used,
130 after Ctrl-C.`;

const COMMANDS = [
  {
    name: 'run',
    takes: 'FIRMWARE [options]',
    summary: 'Run an ELF, HEX, S-record or binary file, as fast as it can',
    options: RUN_OPTIONS,
    example: 'app.elf --for 2s --set PTB0=1.65V --report report.json',
  },
  {
    name: 'gdb',
    takes: 'FIRMWARE [options]',
    summary: 'Wait for GDB on 127.0.0.1, halted at reset',
    options: `  --port N                Default 3333; 0 takes any that is free\n${RUN_OPTIONS}`,
    example: 'app.elf & gdb-multiarch app.elf -ex "target remote :3333"',
  },
  {
    name: 'test',
    takes: 'SCENARIO... [options]',
    summary: 'Run scenario files, or those in folders',
    options: TEST_OPTIONS,
    example: 'tests --junit results.xml',
  },
  {
    name: 'serve',
    takes: '[--port N]',
    summary: 'Serve the page on 127.0.0.1',
    options: `  --port N                Default ${DEFAULT_PORT}; 0 takes any that is free`,
    example: '--port 8080',
  },
];

/** The help of one command; for any other name, the list of commands. */
export function help(name: string | undefined): string {
  const command = COMMANDS.find((known) => known.name === name);
  if (command) {
    const { takes, summary, options, example } = command;
    return `Usage: k10board ${name} ${takes}\n\n${summary}.\n\nOptions:\n${options}\n\nExample: k10board ${name} ${example}\n`;
  }
  const usage = COMMANDS.map(
    ({ name, takes, summary }) => `  k10board ${`${name} ${takes}`.padEnd(28)}${summary}`,
  );
  return `K10 Board: a virtual development board for the NXP Kinetis MK10.

Usage:
${usage.join('\n')}
  k10board --help | --version

For a command's options and an example: k10board COMMAND --help
`;
}
