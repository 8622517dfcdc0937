import { create } from 'zustand';

interface Problem {
  title: string;
  message: string;
}

export const useProblem = create<{ problem: Problem | null }>(() => ({ problem: null }));

export function showProblem(title: string, cause: unknown): void {
  useProblem.setState({
    problem: { title, message: cause instanceof Error ? cause.message : String(cause) },
  });
}

export function dismissProblem(): void {
  useProblem.setState({ problem: null });
}

/** A refusal is shown under this title, and gives undefined. */
export async function attempt<Result>(
  title: string,
  work: Promise<Result>,
  onSuccess?: () => void,
): Promise<Result | undefined> {
  try {
    const result = await work;
    onSuccess?.();
    return result;
  } catch (error) {
    showProblem(title, error);
    return undefined;
  }
}
