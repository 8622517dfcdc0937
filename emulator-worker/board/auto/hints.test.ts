import { describe, expect, it } from 'vitest';
import type { BootImage } from '../../chip/reset-sequencer';
import { mentionsMcg, mentionsRev2 } from './hints';

/** `ldr r3, =0x4007E000`, `movs r2, #42`, the access, and `bx lr`. */
function imageWith(access: number) {
  const data = new Uint8Array(Uint16Array.of(0x4b01, 0x222a, access, 0x4770, 0xe000, 0x4007).buffer);
  return { segments: [{ address: 0, data }] } as unknown as BootImage;
}

describe('an access to the mode controller, as a hint of mask rev 2', () => {
  it.each([
    ['strb r2, [r3, #0]', 0x701a, true],
    ['strb r2, [r3, #1]', 0x705a, true],
    ['strb r2, [r3, #2]', 0x709a, false],
    ['ldrb r2, [r3, #0]', 0x781a, false],
    ['strb r2, [r1, #0]', 0x700a, false],
  ])('%s', (_, access, hint) => expect(mentionsRev2(imageWith(access))).toBe(hint));
});

it.each([
  ['a literal', [0x4000, 0x4006], true],
  ['mov.w r3, #0x4000; movt r3, #0x4006', [0xf44f, 0x4380, 0xf2c4, 0x0306], true],
  ['movw r3, #0xA000; movt r3, #0x4006', [0xf24a, 0x0300, 0xf2c4, 0x0306], false],
])("the MCG's address as %s", (_, code, hint) => {
  const data = new Uint8Array(Uint16Array.from(code).buffer);
  expect(mentionsMcg({ segments: [{ address: 0, data }] } as unknown as BootImage)).toBe(hint);
});
