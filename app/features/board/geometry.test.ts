import { expect, test } from 'vitest';
import { spreadDevices } from './geometry';

test('parts with room stay in line with their pins', () => {
  expect(spreadDevices([-100, 0, 120]).offsets).toEqual([-100, 0, 120]);
});

test('neighbours move apart about their middle', () => {
  expect(spreadDevices([0, 11, 22]).offsets).toEqual([-39, 11, 61]);
});

test('a full side shrinks to fit, in order', () => {
  const { offsets, scale } = spreadDevices(Array.from({ length: 36 }, (_, index) => index * 11 - 100));
  expect(offsets).toEqual(Array.from({ length: 36 }, (_, index) => index * 16 - 280));
  expect(scale).toBe(0.4);
});
