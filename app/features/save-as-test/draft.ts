import { zipSync } from 'fflate';
import { useEffect, useState } from 'react';
import { emulator, type Recording, withSpareEmulator } from '../../emulator';
import { saveFile } from '../../ui';

export interface Draft {
  recording: Recording;
  /** What is shown and saved. */
  text: string;
  /** Why it fails on a new board. Null if it passes; undefined while that is being tried. */
  failure?: string | null;
}

/** Another worker tries the drafts, so that the board runs on. It ends once `left` is settled. */
async function writeAndRehearse(show: (draft: Draft) => void, left: Promise<void>): Promise<void> {
  const recording = await emulator.files.recordScenario();
  const { drafts, files } = recording;
  const [tidy, exact] = drafts;
  show({ recording, text: tidy });
  await withSpareEmulator((spare) => {
    const rehearse = async (): Promise<void> => {
      const first = await spare.files.rehearseScenario(tidy, files);
      const second = first.failure === null ? first : await spare.files.rehearseScenario(exact, files);
      show({ recording, ...(second.failure === null ? second : first) });
    };
    return Promise.race([rehearse(), left]);
  }).catch((error: Error) =>
    show({ recording, text: tidy, failure: `It could not be tried. ${error.message}` }),
  );
}

/** Of the run up to the moment at which the component appears. */
export function useDraft(): Draft | Error | undefined {
  const [draft, setDraft] = useState<Draft | Error>();
  useEffect(() => {
    let leave = (): void => {};
    writeAndRehearse(setDraft, new Promise((resolve) => (leave = resolve))).catch(setDraft);
    return () => leave();
  }, []);
  return draft;
}

export function saveScenario({ recording, text }: Draft): void {
  saveFile(recording.name, text);
}

export function saveWithFiles({ recording: { name, files }, text }: Draft): void {
  const content = Object.fromEntries([[name, new TextEncoder().encode(text)], ...files]);
  saveFile(name.replace(/\.yaml$/, '.zip'), zipSync(content, { level: 0 }));
}
