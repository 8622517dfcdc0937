import { expect, test } from 'vitest';
import { ViewQueue } from './view-queue';

/** What each frame shows, if the answer to the request of a frame takes this many frames. */
async function play(frames: number, delayOf: (frame: number) => number, refused = -1) {
  const queue = new ViewQueue<number, string>();
  const due: { frame: number; answer(): void }[] = [];
  const shown: (number | null)[] = [];
  for (let frame = 0; frame < frames; frame++) {
    for (const each of due) if (each.frame === frame) each.answer();
    await Promise.resolve();
    shown.push(null);
    queue.showNext((view, request) => {
      expect(view).toBe(`view ${request}`);
      shown[frame] = request;
    });
    if (queue.full) continue;
    const answer = new Promise<string | null>((resolve) =>
      due.push({
        frame: frame + delayOf(frame),
        answer: () => resolve(frame === refused ? null : `view ${frame}`),
      }),
    );
    queue.add(frame, answer);
  }
  return shown;
}

test('a prompt answer is shown in the next frame', async () => {
  expect(await play(4, () => 1)).toEqual([null, 0, 1, 2]);
});

test('answers that each take two frames still fill every frame', async () => {
  expect(await play(6, () => 2)).toEqual([null, null, 0, 1, 2, 3]);
});

test('only the first late answer costs a frame', async () => {
  expect(await play(8, (frame) => (frame % 2 ? 2 : 1))).toEqual([null, 0, null, 1, 2, 3, 4, 5]);
});

test('a silent worker is not sent more and more requests', async () => {
  const asked: number[] = [];
  await play(9, (frame) => (asked.push(frame), Infinity));
  expect(asked).toEqual([0, 1]);
});

test('a refusal does not hold up the views after it', async () => {
  expect(await play(4, () => 1, 1)).toEqual([null, 0, null, 2]);
});
