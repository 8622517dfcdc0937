import type { ReactElement } from 'react';
import { useQuestion } from '../project';
import { Dialog } from '../ui';

/** Asks before a change that would destroy something. Cancel has the focus, as the person may still be typing. */
export function QuestionDialog(): ReactElement | null {
  const { question } = useQuestion();
  if (!question) return null;
  const { stake, text, answer } = question;
  const aboutFuture = stake === 'future';
  return (
    <Dialog title={aboutFuture ? 'Change the past?' : 'Erase the chip?'} onClose={() => answer('cancel')}>
      <p>
        {text}{' '}
        {aboutFuture && 'A change here drops all that came later, your wiring and memories’ changes too.'}
      </p>
      <div className="row wrap">
        <button onClick={() => answer('cancel')}>Cancel</button>
        {aboutFuture && (
          <button className="primary" onClick={() => answer('latest')}>
            Do it at the latest moment
          </button>
        )}
        <button className="danger" onClick={() => answer('agree')}>
          {aboutFuture ? 'Drop what came later' : 'Erase and change the part'}
        </button>
      </div>
    </Dialog>
  );
}
