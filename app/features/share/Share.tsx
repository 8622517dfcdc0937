import { type ReactElement, useRef, useState } from 'react';
import { emulator, type Link } from '../../emulator';
import { linkedSettings, saveProject, useLayout } from '../../project';
import { Dialog, formatCount, useAnswer } from '../../ui';
import './share.css';

/** Mail and chat programs begin to cut links at about this length. */
const LONG_LINK = 8000;

function OtherWays({ reason }: { reason: string }): ReactElement {
  return (
    <div className="caution" role="alert">
      <p>
        <strong>{reason}</strong> Send the project file instead, or host the firmware and link to{' '}
        <code>{location.origin + location.pathname}?firmware=URL</code>.
      </p>
      <button onClick={saveProject}>Save project file</button>
    </div>
  );
}

function LinkBox({ link }: { link: string }): ReactElement {
  const box = useRef<HTMLInputElement>(null);
  const [outcome, setOutcome] = useState('');

  async function copy(): Promise<void> {
    box.current?.select();
    try {
      await navigator.clipboard.writeText(link);
      setOutcome('Copied.');
    } catch {
      setOutcome('The browser did not allow copying. The link is selected: copy it by hand.');
    }
  }

  return (
    <>
      <label htmlFor="share-link">Share link</label>
      <div className="row">
        <input id="share-link" ref={box} readOnly value={link} onFocus={({ target }) => target.select()} />
        <button className="primary" onClick={copy}>
          Copy
        </button>
      </div>
      <p className="hint">
        {formatCount(link.length)} characters. <span role="status">{outcome}</span>
      </p>
    </>
  );
}

const LIST = new Intl.ListFormat('en-GB');

function makeLink(withMoment: boolean): Promise<Link | Error> {
  const page = { instruments: linkedSettings(), view: useLayout.getState().view };
  return emulator.files
    .share(location.origin + location.pathname, withMoment, page)
    .catch((error: Error) => error);
}

function LinkParts({ withMoment }: { withMoment: boolean }): ReactElement {
  const link = useAnswer(() => makeLink(withMoment), [withMoment]);
  if (link === undefined) return <progress aria-label="Making the link" />;
  if (link instanceof Error) return <OtherWays reason={link.message} />;
  const { address, held, leftOut } = link;
  const memories = withMoment ? ['all that you typed', 'what the memories began with'] : held;
  const warnings = [
    leftOut.length > 0 && `The link leaves out ${LIST.format(leftOut)}: too big for a link.`,
    address.length > LONG_LINK && 'Mail and chat programs may cut a link this long.',
  ].filter(Boolean);
  return (
    <>
      <p className="hint">
        It also holds {LIST.format(['the instruments’ settings', 'the open view', ...memories])}.
      </p>
      <LinkBox link={address} />
      {warnings.length > 0 && <OtherWays reason={warnings.join(' ')} />}
    </>
  );
}

const KINDS = [
  {
    moment: false,
    title: 'From the start',
    line: 'It runs afresh, with the wiring and sliders as they are now.',
  },
  {
    moment: true,
    title: 'At this moment',
    line: 'All that you did is replayed, and the board pauses at its present time.',
  },
];

export default function Share(): ReactElement {
  const [withMoment, setWithMoment] = useState(false);
  return (
    <Dialog title="Send this board" className="share">
      <p>
        <strong>The link contains the firmware</strong>, without symbols, debug data or sources. Nothing is
        uploaded.
      </p>
      <div className="choices" role="radiogroup" aria-label="Where the link opens">
        {KINDS.map(({ moment, title, line }) => (
          <label key={title}>
            <input
              type="radio"
              name="kind"
              checked={moment === withMoment}
              onChange={() => setWithMoment(moment)}
            />
            <strong>{title}</strong>
            <span className="hint">{line}</span>
          </label>
        ))}
      </div>
      <LinkParts key={String(withMoment)} withMoment={withMoment} />
    </Dialog>
  );
}
