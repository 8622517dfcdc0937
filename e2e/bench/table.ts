/** Every figure is the median of this many ratios, each from runs made one after the other. */
const REPEATS = 3;

export function median(values: number[]): number {
  return values.toSorted((a, b) => a - b)[Math.floor(values.length / 2)];
}

export function geometricMean(values: number[]): number {
  return Math.exp(values.reduce((sum, value) => sum + Math.log(value), 0) / values.length);
}

export async function repeat<Result>(run: () => Promise<Result>, count = REPEATS): Promise<Result[]> {
  const results: Result[] = [];
  while (results.length < count) results.push(await run());
  return results;
}

export type Target = { readonly least: number } | { readonly most: number } | null;

/** Prints figures, and remembers which ones miss their targets. */
export class Table {
  readonly missed: string[] = [];
  private columns: string[] = [];

  heading(title: string, columns: string[]): void {
    this.columns = columns;
    console.log(`\n${title.padEnd(44)}${columns.map((column) => column.padStart(18)).join('')}`);
  }

  /** One target for each column, or one for all. */
  row(name: string, values: number[], ...targets: Target[]): void {
    const cells = values.map((value, column) => {
      const target = targets[column] ?? targets[0];
      const text = value.toFixed(value < 100 ? 2 : 0);
      if (!target) return text;
      const [met, goal] =
        'least' in target
          ? [value >= target.least, `>=${target.least}`]
          : [value <= target.most, `<=${target.most}`];
      if (!met) this.missed.push(`${name}, ${this.columns[column]}: ${text}, not ${goal}`);
      return `${met ? '' : 'MISS '}${text} ${goal.padEnd(6)}`;
    });
    console.log(`  ${name.padEnd(42)}${cells.map((cell) => cell.padStart(18)).join('')}`);
  }
}
