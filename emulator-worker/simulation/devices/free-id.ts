/** The stem, with a number if a device has that id. Ids ignore letter case. */
export function freeId(stem: string, devices: readonly { id: string }[]): string {
  const taken = new Set(devices.map(({ id }) => id.toLowerCase()));
  let id = stem;
  for (let number = 2; taken.has(id.toLowerCase()); number++) id = `${stem}-${number}`;
  return id;
}
