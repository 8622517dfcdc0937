/** What a command would destroy. The page asks about it, and may then give the command again. */
export type Stake = 'future' | 'flash';

/** Thrown before a command has changed anything. Only an error's name and message reach the page. */
export class Question extends Error {
  constructor(stake: Stake, message: string) {
    super(message);
    this.name = `Question about the ${stake}`;
  }
}
