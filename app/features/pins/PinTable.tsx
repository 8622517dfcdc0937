import { memo, type ReactElement, useState } from 'react';
import { type PinView, useStatus } from '../../emulator';
import { type PinFacts, useChipFacts } from '../../emulator/instruments';
import { describePin, selectPin, usePins } from '../../project';
import './pins.css';

interface RowProps {
  pin: PinView;
  facts: PinFacts;
  words: string[];
  selected: boolean;
}

/** Every word must be the pin's number or ball, or part of its name or of a function. */
function matches({ number, name }: PinView, { ball, functions }: PinFacts, words: string[]): boolean {
  const names = [name, ...functions].join(' ').toUpperCase();
  return words.every(
    (word) => word === String(number) || word === ball || (!/^[A-M]?\d+$/.test(word) && names.includes(word)),
  );
}

function Row({ pin, facts: { ball, functions }, words, selected }: RowProps): ReactElement {
  return (
    <tr className={selected ? 'selected' : undefined} onClick={() => selectPin(pin.number)}>
      <td>{pin.number}</td>
      <td>{ball ?? '–'}</td>
      <th scope="row">
        <button aria-current={selected} tabIndex={selected || words.length > 0 ? 0 : -1}>
          {pin.name}
        </button>
      </th>
      <td className="now">{describePin(pin)}</td>
      <td>
        {functions.map((names, mux) => {
          if (names === '' || (functions.length === 1 && names === pin.name)) return null;
          const Tag = words.some((word) => names.toUpperCase().includes(word)) ? 'mark' : 'span';
          const chosen = pin.kind === 'port' && names.split('/')[0] === pin.function;
          return (
            <Tag key={mux} className={chosen ? 'function chosen' : 'function'}>
              {pin.kind === 'port' && <small>{mux}</small>} {names.replaceAll('/', ' / ')}{' '}
            </Tag>
          );
        })}
      </td>
    </tr>
  );
}

const StillRow = memo(Row, (before, after) => JSON.stringify(before) === JSON.stringify(after));

export default function PinTable(): ReactElement {
  const pins = useStatus('pins');
  const facts = useChipFacts((state) => state.pins);
  const { selected, balls } = usePins();
  const [query, setQuery] = useState('');
  const [usedOnly, setUsedOnly] = useState(false);
  if (facts.length === 0) return <p className="placeholder">Loading the pins…</p>;
  const words = query.toUpperCase().split(/\s+/).filter(Boolean);
  const shown = pins.filter((pin, index) => (pin.used || !usedOnly) && matches(pin, facts[index], words));
  return (
    <div className="tool-panel pin-table">
      <div className="controls">
        <input
          type="search"
          aria-label="Search the pins"
          placeholder="UART0 TX, PTA4, 62 or M9"
          value={query}
          onChange={({ target }) => setQuery(target.value)}
        />
        <button aria-pressed={usedOnly} onClick={() => setUsedOnly(!usedOnly)}>
          In use
        </button>
        <span className="hint" role="status">
          {shown.length} of {pins.length}
        </span>
        <div className="joined push" role="group" aria-label="Package drawn">
          <button aria-pressed={!balls} onClick={() => usePins.setState({ balls: null })}>
            LQFP
          </button>
          <button
            aria-pressed={Boolean(balls)}
            onClick={() => usePins.setState({ balls: facts.map(({ ball }) => ball) })}
          >
            MAPBGA
          </button>
        </div>
      </div>
      {shown.length === 0 ? (
        <p className="placeholder">No pin matches. Try a part of a function’s name, such as FTM0 or SDA.</p>
      ) : (
        <table aria-label="Pins">
          <thead>
            <tr>
              <th>Pin</th>
              <th>Ball</th>
              <th>Name</th>
              <th className="now">Now</th>
              <th>Functions, by MUX</th>
            </tr>
          </thead>
          <tbody>
            {shown.map((pin) => (
              <StillRow
                key={pin.number}
                pin={pin}
                facts={facts[pin.number - 1]}
                words={words}
                selected={pin.number === selected}
              />
            ))}
          </tbody>
        </table>
      )}
    </div>
  );
}
