import { Component, type ReactNode } from 'react';
import { resetLayout, restartPage } from '../project';
import { Banner } from '../ui';

/** Without it, a part that fails to load or to draw would leave a blank page. */
export class PageFault extends Component<{ children: ReactNode }, { error: Error | null }> {
  override state = { error: null as Error | null };

  static getDerivedStateFromError(error: Error): { error: Error } {
    return { error };
  }

  override render(): ReactNode {
    const { error } = this.state;
    if (!error) return this.props.children;
    const restart = (): void => {
      resetLayout();
      void restartPage();
    };
    return (
      <main className="empty">
        <Banner kind="problem" headline="A part of the page has failed" text={error.message}>
          <button onClick={restart}>Restart</button>
        </Banner>
      </main>
    );
  }
}
