import type { ReactElement } from 'react';
import type { MemoryCell } from '../../emulator/debug-session';
import { Entry, HexField, useKeptScroll } from './controls';
import { type DebuggerSettings, MEMORY_PAGE_BYTES as PAGE_BYTES, useDebuggerSettings } from './settings';
import { debug, useLook } from './store';
import { digits, hex } from './text';

const ROW_BYTES = 16;

type Wanted = DebuggerSettings['memory'];

function characters({ value, size }: MemoryCell): string {
  const codes = Array.from({ length: size }, (_, byte) => ((value ?? 0) >>> (8 * byte)) & 0xff);
  return codes.map((code) => (code >= 32 && code < 127 ? String.fromCharCode(code) : '·')).join('');
}

function Cell({ address, size, value, register }: MemoryCell): ReactElement {
  if (value === null) return <>{'–'.repeat(2 * size)}</>;
  const write = (written: number): unknown => debug.writeMemory(address, size, written);
  return <HexField label={hex(address)} name={register} value={value} bytes={size} onWrite={write} />;
}

/** Narrow registers share a column, each with a field of its own. */
function Row({ start, size, cells }: Wanted & { cells: MemoryCell[] }): ReactElement {
  const within = (from: number, length: number): MemoryCell[] =>
    cells.filter(({ address }) => address >= from && address < from + length);
  return (
    <tr>
      <th scope="row">{digits(start)}</th>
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
    async (desk) => ({ ...wanted, cells: await desk.memory(wanted.start, wanted.size, PAGE_BYTES) }),
    wanted,
  );
  const goTo = (address: number): void =>
    setWanted({ ...wanted, start: Math.min(Math.max(address - (address % 4), 0), 2 ** 32 - PAGE_BYTES) });
  return (
    <div className="pane">
      <div className="bar">
        <Entry
          label="Go to memory"
          placeholder="Go to an address, a variable or $sp"
          onEnter={async (text) => {
            const place = await debug.locate(text);
            if (place) goTo(place.address);
            return place;
          }}
        />
        <select
          aria-label="Width"
          value={wanted.size}
          onChange={({ target }) => setWanted({ ...wanted, size: Number(target.value) as Wanted['size'] })}
        >
          {[1, 2, 4].map((size) => (
            <option key={size} value={size}>
              {8 * size} bits
            </option>
          ))}
        </select>
        <button onClick={() => goTo(wanted.start - PAGE_BYTES)}>Lower</button>
        <button onClick={() => goTo(wanted.start + PAGE_BYTES)}>Higher</button>
      </div>
      <div className="panel-body">
        {page && (
          <table className="memory" aria-label="Memory" ref={keepScroll}>
            <tbody>
              {Array.from({ length: PAGE_BYTES / ROW_BYTES }, (_, row) => (
                <Row key={row} {...page} start={page.start + row * ROW_BYTES} />
              ))}
            </tbody>
          </table>
        )}
      </div>
    </div>
  );
}
