// A seeded random walk over the page. K10_WALK_SEEDS (such as `1,2,3`) and K10_WALK_STEPS make other and longer ones.
import { test } from './testing/page';
import { ACTIONS, openOwnFirmware } from './testing/walk/actions';
import { Walker } from './testing/walk/walker';

const SEEDS = (process.env.K10_WALK_SEEDS ?? '1').split(',').map(Number);
const STEPS = Number(process.env.K10_WALK_STEPS ?? 60);
const CHOICES = Object.entries(ACTIONS).flatMap(([name, { weight, perform }]) =>
  Array(weight).fill({ name, perform }),
);

test.use({ actionTimeout: 30_000 });

// Without a graphics card, drawing 60 frames a second takes most of a walk's time.
test.beforeEach(({ context }) =>
  context.addInitScript(() => {
    window.requestAnimationFrame = (draw) =>
      window.setTimeout(() => draw(performance.now()), 50 - (Date.now() % 50));
    window.cancelAnimationFrame = (timer) => clearTimeout(timer);
  }),
);

for (const seed of SEEDS)
  test(`${STEPS} ordinary actions from seed ${seed} freeze nothing and lose nothing`, async ({ page }) => {
    test.setTimeout(60_000 + STEPS * 10_000);
    const walker = new Walker(page, seed);
    const done: string[] = [];
    await page.goto('');
    await openOwnFirmware(walker);
    try {
      while (done.length < STEPS) {
        const { name, perform } = walker.random.pick(CHOICES);
        done.push(name);
        await perform(walker);
        await walker.checkAll();
      }
    } catch (error) {
      console.log(`Seed ${seed}, action ${done.length}, after: ${done.slice(-25).join(', ')}`);
      throw error;
    }
  });
