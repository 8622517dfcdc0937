import { create } from 'zustand';

/** The debugger takes the place of the board and its instruments. */
export const useView = create<{ debugging: boolean }>(() => ({ debugging: false }));

export function showDebugger(debugging: boolean): void {
  useView.setState({ debugging });
}
