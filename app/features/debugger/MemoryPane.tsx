import type { ReactElement } from 'react';
import { debugSession, type MemoryCell } from '../../emulator/debug-session';
import { formatAddress, hexDigits, optionsOf, printable, Select } from '../../ui';
import { Entry, HexField, useKeptScroll } from './controls';
import { type DebuggerSettings, MEMORY_PAGE_BYTES, useDebuggerSettings } from './settings';
import { debug, useLook } from './store';

const ROW_BYTES = 16;
const WIDTHS = optionsOf([1, 2, 4] as const, (size) => `${8 * size} bits`);

type Wanted = DebuggerSettings['memory'];

function characters({ value, size }: MemoryCell): string {
  return printable(Array.from({ length: size }, (_, byte) => ((value ?? 0) >>> (8 * byte)) & 0xff));
}

function Cell({ address, size, value, register }: MemoryCell): ReactElement {
  if (value === null) return <>{'–'.repeat(2 * size)}</>;
  const write = (written: number): unknown => debug.writeMemory(address, size, written);
  return (
    <HexField label={formatAddress(address)} name={register} value={value} bytes={size} onWrite={write} />
  );
}

/** Narrow registers share a column, each with a field of its own. */
function Row({ start, size, cells }: Wanted & { cells: MemoryCell[] }): ReactElement {
  const within = (from: number, length: number): MemoryCell[] =>
    cells.filter(({ address }) => address >= from && address < from + length);
  return (
    <tr>
      <th scope="row">{hexDigits(start, 8)}</th>
      {Array.from({ length: ROW_BYTES / size }, (_, column) => (
        <td key={column}>
          {within(start + column * size, size).map((cell) => (
            <Cell key={cell.address} {...cell} />
          ))}
        </td>
      ))}
      <td className="characters">{within(start, ROW_BYTES).map(characters).join('')}</td>
    </tr>
  );
}

function setWanted(memory: Wanted): void {
  useDebuggerSettings.setState({ memory });
}

export function MemoryPane(): ReactElement {
  const wanted = useDebuggerSettings(({ memory }) => memory);
  const keepScroll = useKeptScroll('Memory');
  const page = useLook(
    async () => ({
      ...wanted,
      cells: await debugSession.memory(wanted.start, wanted.size, MEMORY_PAGE_BYTES),
    }),
    wanted,
  );
  const goTo = (address: number): void =>
    setWanted({
      ...wanted,
      start: Math.min(Math.max(address - (address % 4), 0), 2 ** 32 - MEMORY_PAGE_BYTES),
    });
  return (
    <div className="pane">
      <div className="bar">
        <Entry
          label="Go to memory"
          placeholder="Go to an address, a variable or $sp"
          onEnter={(text) => debug.locate(text, ({ address }) => goTo(address))}
        />
        <Select
          label="Width"
          value={wanted.size}
          options={WIDTHS}
          onChange={(size) => setWanted({ ...wanted, size })}
        />
        <button onClick={() => goTo(wanted.start - MEMORY_PAGE_BYTES)}>Lower</button>
        <button onClick={() => goTo(wanted.start + MEMORY_PAGE_BYTES)}>Higher</button>
      </div>
      <div className="panel-body">
        {page && (
          <table className="memory" aria-label="Memory" ref={keepScroll}>
            <tbody>
              {Array.from({ length: MEMORY_PAGE_BYTES / ROW_BYTES }, (_, row) => (
                <Row key={row} {...page} start={page.start + row * ROW_BYTES} />
              ))}
            </tbody>
          </table>
        )}
      </div>
    </div>
  );
}
