import { expect, test } from 'vitest';
import { NumberLog, numbersIn, PLOTTED_LINES } from './numbers';

test.each([
  ['12,-3.5\t+1e3', { '#1': 12, '#2': -3.5, '#3': 1000 }],
  ['now 21.5 C, lowest -4.0 C', { now: 21.5, lowest: -4 }],
  ['ADC0: 0x1F x=2 x=3', { ADC0: 31, x: 2, '#3': 3 }],
  ['\x1b[31m温度=25mV\x1b[0m on PTA10', { 温度: 25 }],
])('%j holds %j', (line, numbers) => {
  expect(Object.fromEntries(numbersIn(line))).toEqual(numbers);
});

test('a line may come in pieces, and only the latest are kept', () => {
  const log = new NumberLog();
  for (const piece of ['a=1', '2\r', '\nnothing\nb=3']) log.add(piece);
  expect(log.lines).toEqual([new Map([['a', 12]])]);
  log.add('\nb=4'.repeat(2000));
  expect(log.lines).toHaveLength(PLOTTED_LINES);
  expect(log.names).toEqual(['b']);
});
