export const LED_COLOURS: Record<string, string> = {
  red: '#ff5147',
  orange: '#ff9a3c',
  yellow: '#ffe14d',
  green: '#4dff88',
  blue: '#56aaff',
  white: '#ffffff',
};

/** A screen's values are not linear in light: this gamma makes them so. */
export function screenValue(brightness: number): number {
  return brightness ** (1 / 2.2);
}
