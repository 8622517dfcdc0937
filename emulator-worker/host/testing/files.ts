// Small files, assembled by hand.

const VECTORS = [0x1000, 0x2000, 9, 0];

function image(halfWords: number[], data: number[] = []) {
  return Uint8Array.from([
    ...[...VECTORS, ...halfWords].flatMap((half) => [half & 0xff, half >> 8]),
    ...data,
  ]);
}

/** Prints these bytes by semihosting, then exits with status 0. */
export function printingImage(text: Iterable<number>) {
  // movs r0, #4; adr r1, text; bkpt 0xAB; movs r0, #0x18; ldr r1, =0x20026; bkpt 0xAB
  return image([0x2004, 0xa103, 0xbeab, 0x2018, 0x4900, 0xbeab, 0x0026, 0x0002], [...text, 0]);
}

/** Reads one character by semihosting, and prints the next in the alphabet, for ever. */
// movs r0, #7; bkpt 0xAB; adds r0, #1; push {r0}; mov r1, sp; movs r0, #3; bkpt 0xAB; pop {r0}; b start
export const ANSWERING_IMAGE = image([
  0x2007, 0xbeab, 0x3001, 0xb401, 0x4669, 0x2003, 0xbeab, 0xbc01, 0xe7f6, 0,
]);

/** Prints the byte at 0x40000 by semihosting, programs it to 0xC9, and exits. */
// movs r0, #3; movs r1, #1; lsls r1, #18; bkpt 0xAB; adr r0, words; ldm r0!, {r1-r4}; str r3, [r2, #4]; str r4, [r2, #8]
// strb r4, [r2]; wait: ldrb r3, [r2]; lsrs r3, #7; beq wait; movs r0, #0x18; bkpt 0xAB
export const PROGRAMMING_IMAGE = image([
  0x2003, 0x2101, 0x0489, 0xbeab, 0xa004, 0xc81e, 0x6053, 0x6094, 0x7014, 0x7813, 0x09db, 0xd0fc, 0x2018,
  0xbeab, 0x0026, 0x0002, 0x0000, 0x4002, 0x0000, 0x0604, 0x00c9, 0x0000,
]);

/** `b .`, with the watchdog left on. */
export const SPINNING_IMAGE = image([0xe7fe, 0xe7fe, 0xe7fe, 0xe7fe]);

/** `format` is 1 for PCM and 3 for floating point. An odd-sized chunk comes before the samples. */
export function wavFile({ format = 1, channels = 1, rate = 8000, bits = 16 }, samples: ArrayBufferView) {
  const chunk = (name: string, body: Buffer) => {
    const head = Buffer.from(`${name}size`);
    head.writeUInt32LE(body.length, 4);
    return Buffer.concat([head, body, Buffer.alloc(body.length % 2)]);
  };
  const frameBytes = (channels * bits) / 8;
  const fields = Uint32Array.of(
    format | (channels << 16),
    rate,
    rate * frameBytes,
    frameBytes | (bits << 16),
  );
  const chunks = [
    chunk('fmt ', Buffer.from(fields.buffer)),
    chunk('LIST', Buffer.from('odd')),
    chunk('data', Buffer.from(samples.buffer)),
  ];
  return chunk('RIFF', Buffer.concat([Buffer.from('WAVE'), ...chunks]));
}
