// Every change that a person makes to the board passes here: it is asked about if it would destroy something, and stored.
import { create } from 'zustand';
import { emulator, type Stake } from '../emulator';
import { attempt, dismissProblem } from '../ui';
import { keepChange } from './keeping';

/** `latest` is for a question about the future: the change is made at the latest moment instead. */
type Answer = 'agree' | 'latest' | 'cancel';

interface Question {
  readonly stake: Stake;
  readonly text: string;
  answer(answer: Answer): void;
}

export const useQuestion = create<{ question: Question | null }>(() => ({ question: null }));

/** Gives false if the person has declined. */
let asking: Promise<boolean> | null = null;

function stakeOf(error: unknown): Stake | undefined {
  return error instanceof Error ? (/^Question about the (\w+)$/.exec(error.name)?.[1] as Stake) : undefined;
}

async function ask(stake: Stake, text: string): Promise<boolean> {
  try {
    const answer = await new Promise<Answer>((resolve) =>
      useQuestion.setState({ question: { stake, text, answer: resolve } }),
    );
    useQuestion.setState({ question: null });
    if (answer === 'latest') await emulator.runner.returnToLatest();
    else if (answer === 'agree' && stake === 'future') await emulator.runner.dropFuture();
    return answer !== 'cancel';
  } finally {
    asking = null;
  }
}

/**
 * Gives undefined if the person has declined. `work` may be called again after a question, with what has been agreed to.
 * Changes that come while a question is open wait for its answer, in their order.
 */
export async function changeBoard<Result>(
  work: (agreed: ReadonlySet<Stake>) => Promise<Result>,
): Promise<Result | undefined> {
  const agreed = new Set<Stake>();
  if (asking && !(await asking)) return undefined;
  for (;;) {
    try {
      const result = await work(agreed);
      keepChange();
      return result;
    } catch (error) {
      const stake = stakeOf(error);
      if (stake === undefined) throw error;
      if (!(await (asking ??= ask(stake, (error as Error).message)))) return undefined;
      agreed.add(stake);
    }
  }
}

/** As `changeBoard`, but a refusal is shown, and a success takes the last one away. Gives true if the change was made. */
export function attemptChange(title: string, work: () => Promise<unknown>): Promise<boolean | undefined> {
  return attempt(
    title,
    changeBoard(() => work().then(() => true)),
    dismissProblem,
  );
}
