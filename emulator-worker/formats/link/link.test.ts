import { crc32, deflateRawSync } from 'node:zlib';
import { expect, test } from 'vitest';
import { FROZEN_V1_FRAGMENT } from '../../../e2e/fixtures';
import { checkWiring, DEFAULT_WIRING } from '../../board';
import { readFirmware } from '../../firmware';
import { printingImage } from '../../host/testing/files';
import { MAX_LINK_BYTES, packFragment, unpackFragment } from './envelope';
import { decodeLink, encodeLink } from './link';

const SETUP = {
  name: '温度.elf',
  part: 'auto',
  crystal: null,
  wiring: checkWiring(DEFAULT_WIRING),
  pins: { PTE1: 0 as const },
  scopes: ['PTC1'],
};

function fragmentOf(packed: Buffer) {
  const data = packed.toString('base64url');
  return `v1.${crc32(data).toString(16).padStart(8, '0')}.${data}`;
}

test('a link gives back what it was made of', () => {
  const shared = {
    firmware: Uint8Array.from({ length: 70_000 }, (_, index) => (index * index) >> 7),
    setup: SETUP,
  };
  expect(decodeLink(encodeLink(shared))).toEqual(shared);
});

test('the frozen v1 link still opens', () => {
  const { firmware, setup } = decodeLink(FROZEN_V1_FRAGMENT);
  expect(readFirmware(firmware).segments[0].data.slice(0, 39)).toEqual(
    printingImage(Buffer.from('Kept since v1\n')),
  );
  expect(setup).toMatchObject({
    name: 'kept.elf',
    part: 'MK10DX128Z',
    crystal: 16e6,
    pins: { PTC5: 1, VDD: { volts: 3 } },
    scopes: ['PTB3'],
  });
  expect(setup.wiring.devices).toMatchObject([
    { type: 'led', pins: { pin: 'PTC5' }, color: 'green' },
    { type: 'button', pins: { pin: 'PTE1' }, pull: true },
    { type: 'slider', pins: { pin: 'PTB2' }, volts: 0.75 },
    { type: 'generator', pins: { pin: 'PTB3' }, shape: 'ramp', hz: 50 },
  ]);
});

test('every cut, and every changed character after the version, is noticed', () => {
  for (let at = 0; at < FROZEN_V1_FRAGMENT.length; at++) {
    const [head, tail] = [FROZEN_V1_FRAGMENT.slice(0, at), FROZEN_V1_FRAGMENT.slice(at + 1)];
    expect(() => decodeLink(head)).toThrow('The link is damaged');
    const other = FROZEN_V1_FRAGMENT[at] === 'a' ? 'b' : 'a';
    expect(() => decodeLink(head + other + tail)).toThrow('The link is damaged');
  }
});

test('line wrapping and punctuation after the link do no harm', () => {
  const clean = decodeLink(FROZEN_V1_FRAGMENT);
  expect(decodeLink(FROZEN_V1_FRAGMENT.replace(/.{70}/g, '$&%0D%0A%20'))).toEqual(clean);
  expect(decodeLink(`${FROZEN_V1_FRAGMENT}).`)).toEqual(clean);
});

test('a later format is named', () => {
  expect(() => decodeLink('v3.00000000.AAAA')).toThrow('format v3, and this release reads v1 and v2.');
});

test('the limit holds both ways, and is met before the rest is unpacked', () => {
  expect(unpackFragment(packFragment(new Uint8Array(MAX_LINK_BYTES))).length).toBe(MAX_LINK_BYTES);
  expect(() => packFragment(new Uint8Array(MAX_LINK_BYTES + 1))).toThrow('4 MiB');
  expect(() => unpackFragment(fragmentOf(deflateRawSync(Buffer.alloc(MAX_LINK_BYTES + 1))))).toThrow('4 MiB');
  // Its end is missing, which a reader that unpacked all of it first would report instead.
  const bomb = deflateRawSync(Buffer.alloc(4 * MAX_LINK_BYTES)).subarray(0, -100);
  expect(() => unpackFragment(fragmentOf(bomb))).toThrow('4 MiB');
});

test('content that is wrong under a right checksum is refused', () => {
  const firmware = Uint8Array.of(1);
  expect(() => decodeLink(fragmentOf(Buffer.from([0xff, 0xff])))).toThrow('cannot be unpacked');
  expect(() => decodeLink(packFragment(Uint8Array.of(1)))).toThrow('header cannot be read');
  expect(() => decodeLink(encodeLink({ firmware, setup: { ...SETUP, crystal: 'x' as never } }))).toThrow(
    'no valid crystal',
  );
  expect(() =>
    decodeLink(encodeLink({ firmware, setup: { ...SETUP, wiring: { version: 9 } as never } })),
  ).toThrow('version 9');
});
