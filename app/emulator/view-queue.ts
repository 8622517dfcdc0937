/** With one, an answer that takes longer than a frame would halve the rate. Each more would add a frame of delay. */
const MAX_AHEAD = 2;

/** Views that the worker has been asked for and that are not shown yet, oldest first. */
export class ViewQueue<Request, View> {
  private readonly entries: { request: Request; view?: View | null }[] = [];

  get full(): boolean {
    return this.entries.length >= MAX_AHEAD;
  }

  /** A null answer is a refusal, which is never shown. */
  add(request: Request, answer: Promise<View | null>): void {
    const entry: (typeof this.entries)[number] = { request };
    this.entries.push(entry);
    void answer.then((view) => (entry.view = view));
  }

  /** Shows the oldest view if it has come. */
  showNext(show: (view: View, request: Request) => void): void {
    const oldest = this.entries.at(0);
    if (oldest?.view === undefined) return;
    this.entries.shift();
    if (oldest.view !== null) show(oldest.view, oldest.request);
  }
}
