// The scenario recorder. Only lazily loaded parts of the page import this.
import { zipSync } from 'fflate';
import { useEffect, useState } from 'react';
import type { Recording } from '../../../emulator-worker/scenario/from-run/protocol';
import { host, withSpareHost } from '../../emulator/worker';
import { saveFile } from '../../ui/save-file';

export interface Take {
  recording: Recording;
  /** The draft that is shown and saved. */
  text: string;
  /** Why it fails on a new board. Null if it passes; undefined while that is being tried. */
  failure?: string | null;
}

/** Another worker tries the drafts, so that the board runs on. It ends once `left` is settled. */
async function recordAndRehearse(show: (take: Take) => void, left: Promise<void>): Promise<void> {
  const recording = await host.recordScenario();
  const { drafts, files } = recording;
  const [tidy, exact] = drafts;
  show({ recording, text: tidy });
  await withSpareHost((spare) => {
    const rehearse = async (): Promise<void> => {
      const first = await spare.rehearseScenario(tidy, files);
      const second = first.failure === null ? first : await spare.rehearseScenario(exact, files);
      show({ recording, ...(second.failure === null ? second : first) });
    };
    return Promise.race([rehearse(), left]);
  }).catch((error: Error) =>
    show({ recording, text: tidy, failure: `It could not be tried. ${error.message}` }),
  );
}

/** Records up to the moment at which the component appears. */
export function useTake(): Take | Error | undefined {
  const [take, setTake] = useState<Take | Error>();
  useEffect(() => {
    let leave = (): void => {};
    recordAndRehearse(setTake, new Promise((resolve) => (leave = resolve))).catch(setTake);
    return () => leave();
  }, []);
  return take;
}

export function saveScenario({ recording, text }: Take): void {
  saveFile(recording.name, text);
}

export function saveWithFiles({ recording: { name, files }, text }: Take): void {
  const content = Object.fromEntries([[name, new TextEncoder().encode(text)], ...files]);
  saveFile(name.replace(/\.yaml$/, '.zip'), zipSync(content, { level: 0 }));
}
