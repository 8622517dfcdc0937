import { type ReactElement, useState } from 'react';
import { debugSession, type ValueRoots, type ValueRow } from '../../emulator/debug-session';
import { Checkbox, formatAddress, Icon } from '../../ui';
import { Tool, useKeptScroll } from './controls';
import { useDebuggerSettings } from './settings';
import { debug, useDebugger, useLook } from './store';

const PAGE = 100;
const MAX_CHILDREN = 1000;

interface Props {
  label: string;
  roots: ValueRoots;
  empty?: string;
  onRemove?(expression: string): void;
}

/** A register, or a variable or a part of one: not the result of a sum. */
const NAMED = /^[$a-z_][\w.[\]]*$/i;

function Actions({ expression, address, error, text }: ValueRow): ReactElement | null {
  if (address === null && (error || text.startsWith('<') || !NAMED.test(expression))) return null;
  const { frame } = useDebugger.getState();
  return (
    <>
      <Tool
        icon="lastWrite"
        label={`Who last wrote ${expression}?`}
        onClick={() => debug.goToLastWrite(expression)}
      />
      {address !== null && (
        <Tool
          icon="watchpoint"
          label={`Stop when ${expression} is written`}
          onClick={() => debug.addPoint({ kind: 'watch', expression, access: 'write', frame })}
        />
      )}
    </>
  );
}

export function HexSwitch(): ReactElement {
  const on = useDebuggerSettings((settings) => settings.hex);
  return (
    <Checkbox
      className="hex-switch"
      title="Show integers in hexadecimal"
      checked={on}
      onChange={(hex) => useDebuggerSettings.setState({ hex })}
    >
      Hex
    </Checkbox>
  );
}

/** A click opens a field, in which Enter writes and Escape leaves. */
function Editable({ expression, text }: { expression: string; text: string }): ReactElement {
  const [typed, setTyped] = useState<string | null>(null);
  const [leftByKey, setLeftByKey] = useState(false);
  if (typed === null) {
    return (
      <button
        className="editable"
        title={`Change ${expression}`}
        autoFocus={leftByKey}
        onClick={() => {
          setTyped(text);
          setLeftByKey(false);
        }}
      >
        {text}
      </button>
    );
  }
  return (
    <input
      aria-label={`New value of ${expression}`}
      value={typed}
      maxLength={500}
      spellCheck={false}
      autoCapitalize="off"
      autoFocus
      onFocus={({ target }) => target.select()}
      onChange={({ target }) => setTyped(target.value)}
      onBlur={() => setTyped(null)}
      onKeyDown={(event) => {
        if (event.key !== 'Enter' && event.key !== 'Escape') return;
        // Or else this key would press the button that takes the field's place.
        event.preventDefault();
        if (event.key === 'Enter' && typed.trim() !== '') void debug.assign(expression, typed);
        setTyped(null);
        setLeftByKey(true);
      }}
    />
  );
}

const NONE_OPENED: ReadonlyMap<string, number> = new Map();

/** A tree of variables or registers. */
export function Values({ label, roots, empty, onRemove }: Props): ReactElement | null {
  const frame = useDebugger((state) => state.frame);
  const opened = useDebugger((state) => state.opened[label] ?? NONE_OPENED);
  const inHex = useDebuggerSettings((settings) => settings.hex);
  const keepScroll = useKeptScroll(label);
  const rows = useLook(() => debugSession.values(roots, frame, opened), [roots, frame, [...opened]]);
  if (!rows) return null;
  if (rows.length === 0) return empty ? <p className="hint footnote">{empty}</p> : null;
  const show = (path: string, children: number): void =>
    useDebugger.setState((state) => ({
      opened: { ...state.opened, [label]: new Map(opened).set(path, children) },
    }));
  return (
    <table className="values" aria-label={label} ref={roots.kind === 'module' ? keepScroll : undefined}>
      <tbody>
        {rows.map((row, index) => {
          const { path, depth, name, type, error, address, hasChildren, childCount } = row;
          const text = inHex ? row.hexText : row.text;
          const children = opened.get(path) ?? 0;
          return (
            <tr key={`${index} ${path}`}>
              <th scope="row" style={{ paddingLeft: 6 + 14 * depth }} title={name}>
                {hasChildren ? (
                  <button aria-expanded={children > 0} onClick={() => show(path, children > 0 ? 0 : PAGE)}>
                    <Icon name={children > 0 ? 'unfolded' : 'next'} />
                    {name}
                  </button>
                ) : (
                  <span>{name}</span>
                )}
              </th>
              <td className={error ? 'value failed' : 'value'} title={text}>
                {children > 0 && children < Math.min(childCount, MAX_CHILDREN) ? (
                  <button className="link" onClick={() => show(path, children + PAGE)}>
                    {children} of {childCount} shown: more
                  </button>
                ) : row.editable ? (
                  <Editable expression={row.expression} text={text} />
                ) : (
                  text
                )}
              </td>
              <td className="type" title={address === null ? type : `${type} at ${formatAddress(address)}`}>
                {roots.kind === 'module' && depth === 0 && address !== null ? formatAddress(address) : type}
              </td>
              <td className="tools">
                <Actions {...row} />
                {onRemove && depth === 0 && (
                  <Tool icon="close" label={`Remove the watch ${name}`} onClick={() => onRemove(name)} />
                )}
              </td>
            </tr>
          );
        })}
      </tbody>
    </table>
  );
}
