import { create } from 'zustand';

export interface Problem {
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
