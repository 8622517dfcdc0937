import { readFileSync } from 'node:fs';
import { unzipSync, zipSync } from 'fflate';
import { assert, expect, test } from 'vitest';
import { fixture } from '../../e2e/fixtures';
import { Board } from '../board';
import { equalBytes, restoreStored, storedChip } from '../board/stored';
import { decodeLink, momentLink } from '../formats/link/link';
import { MAX_PROJECT_BYTES, packProject, unpackProject } from '../formats/project/archive';
import { readProject } from '../formats/project/read';
import { replayMoment } from '../simulation/replay';
import { Simulation } from '../simulation/simulation';
import { Host } from './host';

const PROJECT = fixture('project-v1.k10board');
const FILES = unzipSync(PROJECT);
const open = async (zip: Uint8Array) => readProject(await unpackProject(new Blob([zip as BlobPart])));
const withManifest = (change: object) => {
  const manifest = { ...JSON.parse(Buffer.from(FILES['project.json']).toString()), ...change };
  return zipSync({ ...FILES, 'project.json': Buffer.from(JSON.stringify(manifest)) });
};

/** An archive of one file, whose directory gives this size. */
function claiming(size: number, content: Uint8Array) {
  const zip = Buffer.from(zipSync({ firmware: content }));
  zip.writeUInt32LE(size, zip.lastIndexOf('PK\x01\x02') + 24);
  return zip;
}

async function openedHost() {
  const host = new Host({ now: () => 0, later: () => {} });
  await host.files.openProject(await unpackProject(new Blob([PROJECT])));
  const changed = () =>
    new Map([...(host.files.projectChanges()?.files ?? [])].filter(([, bytes]) => bytes !== null));
  return { host, changed };
}

test('only the files that have changed are told', async () => {
  const { host, changed } = await openedHost();
  expect([...changed().keys()].sort()).toEqual(
    Object.keys(FILES)
      .filter((name) => name !== 'layout.json')
      .sort(),
  );
  expect(changed().size).toBe(0);
  host.controls.setControl('knob', 'volts', 1);
  expect([...changed().keys()]).toEqual(['project.json']);
  await (await host.deviceEditor()).loadImage('notes', new Blob(['new']));
  expect(host.files.projectChanges()).toMatchObject({ edited: true });
});

test('another crystal or mask keeps the EEPROM; another size or a rebuild keeps only the memories outside', async () => {
  const keeps = async (change: (host: Host) => unknown) => {
    const { host, changed } = await openedHost();
    await change(host);
    const files = changed();
    return ['flash-records.bin', 'memories/notes.bin'].map((name) =>
      equalBytes(files.get(name) as Uint8Array, FILES[name]),
    );
  };
  const rebuilt = new File([readFileSync('public/demos/blink/blink.elf')], 'counter.elf');
  expect(await keeps((host) => host.controls.configure({ crystal: 4e6 }))).toEqual([true, true]);
  expect(await keeps((host) => host.controls.configure({ part: 'MK10DX128' }))).toEqual([true, true]);
  await expect(keeps((host) => host.controls.configure({ part: 'MK10DX256Z' }))).rejects.toThrow(
    'cannot go with it',
  );
  expect(await keeps((host) => host.controls.configure({ part: 'MK10DX256Z' }, true))).toEqual([false, true]);
  expect(await keeps((host) => host.files.openFile(rebuilt, { part: 'auto', crystal: 'auto' }))).toEqual([
    false,
    true,
  ]);
});

test('programmed flash comes back, and a link to a moment holds it', async () => {
  const { firmware, setup, stored } = await open(PROJECT);
  assert(stored?.chip);
  stored.chip.flash[0x1_f801] = 0x12;
  stored.chip.flexNvm[5] = 0x34;
  const board = new Board({ firmware, ...setup });
  restoreStored(board, stored);
  const link = decodeLink(momentLink(board, '').slice(1));
  const copy = new Board({ firmware: link.firmware, ...link.setup });
  assert(link.moment);
  Array.from(replayMoment(new Simulation(copy), link.moment));
  const { flash, flexNvm, records } = storedChip(copy);
  expect([flash[0x1_f801], flexNvm[5], equalBytes(records, FILES['flash-records.bin'])]).toEqual([
    0x12,
    0x34,
    true,
  ]);
});

test('a project that was zipped again, in a folder or uncompressed, is the same', async () => {
  const { setup } = await open(PROJECT);
  expect((await open(zipSync({ 'my board': FILES, '__MACOSX/x': Uint8Array.of(1) }))).setup).toEqual(setup);
  expect((await open(zipSync(FILES, { level: 0 }))).setup).toEqual(setup);
});

test('a project that is cut, changed, incomplete or of a later version is refused with its cause', async () => {
  for (const length of [0, 10, 500, PROJECT.length - 1])
    await expect(open(PROJECT.subarray(0, length))).rejects.toThrow('cut short');
  const changed = Buffer.from(zipSync(FILES, { level: 0 }));
  changed[changed.indexOf('Kept since')] ^= 1;
  await expect(open(changed)).rejects.toThrow('memories/notes.bin cannot be unpacked');
  await expect(open(zipSync({ 'project.json': FILES['project.json'] }))).rejects.toThrow(
    'no file named flash.bin',
  );
  await expect(open(withManifest({ version: 2 }))).rejects.toThrow('version 2; this release reads version 1');
  await expect(open(withManifest({ pins: [{}] }))).rejects.toThrow('no valid pins');
  const { firmware, stored } = await open(PROJECT);
  assert(stored);
  expect(() => restoreStored(new Board({ firmware }), stored)).toThrow('not that of an MK10DN512Z');
});

test('the limit holds both ways, whatever the directory claims', async () => {
  expect(() => packProject(new Map([['firmware', new Uint8Array(MAX_PROJECT_BYTES + 1)]]))).toThrow(
    '256 MiB',
  );
  await expect(open(claiming(MAX_PROJECT_BYTES + 1, new Uint8Array(9)))).rejects.toThrow('256 MiB');
  await expect(open(claiming(9, new Uint8Array(2 ** 20)))).rejects.toThrow('firmware cannot be unpacked');
});
