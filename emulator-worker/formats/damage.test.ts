// Links and projects with seeded damage: each opens and runs, or is refused in a sentence.
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { checkWiring, FULL_KIT } from '../board/full-kit';
import { damaged, damagedData } from '../firmware/testing/damage';
import { SPINNING_IMAGE } from '../host/testing/files';
import { OpenBoard } from '../simulation/open-board';
import { replayMoment } from '../simulation/replay';
import { packFragment, unpackFragment } from './link/envelope';
import { decodeLink, encodeLink, type Shared } from './link/link';
import { packProject, unpackProject } from './project/archive';
import { MANIFEST, projectFiles } from './project/files';
import { readProject } from './project/read';

const bytes = Uint8Array.of(1, 2, 3, 4);
const wiring = checkWiring({
  version: 1,
  devices: [
    { id: 'knob', type: 'slider', pins: { pin: 'PTB0' } },
    { id: 'rom', type: '24c256', pins: { scl: 'PTB2', sda: 'PTB3' } },
  ],
});
const setup = { name: 'a', part: 'MK10DX128Z', crystal: 8e6, wiring, pins: { PTE1: 0 }, scopes: ['PTC1'] };
const inputs = [
  { kind: 'pin', pin: 'PTE2', value: { volts: 1 } },
  { kind: 'control', device: 'knob', control: 'volts', value: 1 },
  { kind: 'contents', device: 'rom', bytes },
  { kind: 'serial', uart: 0, bytes },
  { kind: 'console', bytes },
  { kind: 'schedule', picoseconds: 5000n, input: { kind: 'pin', pin: 'PTE3', value: 1 } },
  { kind: 'memory', address: 0x2000_0000, bytes },
  { kind: 'register', name: 'pc', value: 8 },
  { kind: 'temperature', celsius: 30 },
  { kind: 'crystal', hz: 4e6 },
  { kind: 'reset' },
].map((input) => ({ picoseconds: 1000n, input }));

const json = (data: unknown) => Buffer.from(JSON.stringify(data) ?? '');

function open({ firmware, setup, stored, moment }: Shared) {
  const openBoard = new OpenBoard(firmware, setup, {
    now: () => 0,
    kit: FULL_KIT,
    checkUninitialized: false,
    stored,
  });
  const replay = moment && replayMoment(openBoard.simulation, moment);
  while (replay && openBoard.board.seconds < 1e-4) if (replay.next().done) break;
  openBoard.run(1e-5);
  return openBoard;
}

async function expectOpensOrRefuses<File>(
  files: fc.Arbitrary<File>,
  read: (file: File) => Shared | Promise<Shared>,
  numRuns: number,
) {
  let opened = 0;
  const property = fc.asyncProperty(files, async (file) => {
    try {
      open(await read(file));
      opened++;
    } catch (error) {
      // The language's own messages have no full stop.
      if (error instanceof TypeError || !/^[A-Za-z].{10,300}\.$/.test(error.message)) throw error;
    }
  });
  await fc.assert(property, { seed: 8, numRuns, endOnFailure: true });
  expect(opened).toBeGreaterThan(0);
  expect(opened).toBeLessThan(numRuns);
}

describe('a link under a right checksum', () => {
  const moment = { picoseconds: 2000n, inputs };
  const content = unpackFragment(encodeLink({ firmware: SPINNING_IMAGE, setup, moment } as Shared));
  const read = (damagedContent: Uint8Array) => decodeLink(packFragment(damagedContent, 2));

  test('with damaged bytes', () => expectOpensOrRefuses(damaged(content), read, 300));

  test('with a wrong value in its header', () => {
    const header = JSON.parse(Buffer.from(content.subarray(4, -SPINNING_IMAGE.length)).toString());
    const contents = damagedData(header)
      .map(json)
      .map((text) =>
        Buffer.concat([new Uint8Array(Uint32Array.of(text.length).buffer), text, SPINNING_IMAGE]),
      );
    return expectOpensOrRefuses(contents, read, 100);
  });
});

describe('a project', () => {
  const openBoard = open({ firmware: SPINNING_IMAGE, setup } as Shared);
  openBoard.board.setContents('rom', bytes);
  const files = projectFiles(openBoard.project);

  test('with a damaged archive', () => {
    const read = async (zip: Uint8Array) => readProject(await unpackProject(new Blob([zip])));
    return expectOpensOrRefuses(damaged(packProject(files)), read, 60);
  });

  test('with a damaged file inside', () => {
    const manifest = damagedData(JSON.parse(Buffer.from(files.get(MANIFEST)).toString())).map(json);
    const changes = [...files].map(([name, file]) =>
      (name === MANIFEST ? manifest : damaged(file)).map((changed) => new Map(files).set(name, changed)),
    );
    return expectOpensOrRefuses(fc.oneof({ arbitrary: changes[0], weight: 10 }, ...changes), readProject, 50);
  });
});
