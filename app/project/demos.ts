export interface Demo {
  name: string;
  title: string;
  description: string;
  part?: string;
}

export const demoList: Promise<Demo[]> = fetch('demos/index.json')
  .then((response) => response.json() as Promise<Demo[]>)
  .catch(() => []);

export function demoFile({ name }: Pick<Demo, 'name'>, file: string): string {
  return new URL(`demos/${name}/${file}`, location.href).href;
}
