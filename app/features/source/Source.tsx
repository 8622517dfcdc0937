import { Fragment, type ReactElement } from 'react';
import { type Demo, demoFile, mainAmong, useFirmware, useKeptSources } from '../../project';
import { decodeSource } from '../../project/source-text';
import { useAnswer } from '../../ui';
import { tokenLines } from '../../ui/c-tokens';
import { Coloured } from '../../ui/Coloured';

function fetchMain(demo: Demo): Promise<string> {
  return fetch(demoFile(demo, 'main.c'))
    .then((response) => (response.ok ? response.text() : Promise.reject()))
    .catch(() => '// The source did not load.');
}

/** A demo's `main.c`, or else the one that is kept with the board. */
export default function Source(): ReactElement {
  const demo = useFirmware((state) => state.demo);
  const kept = useKeptSources(({ files }) => mainAmong(files));
  const read = async (): Promise<string | undefined> =>
    demo ? fetchMain(demo) : kept && decodeSource(kept).join('\n');
  const source = useAnswer(read, [demo, kept]) ?? '';
  return (
    <pre className="source">
      <code>
        {tokenLines([source]).map((tokens, index) => (
          <Fragment key={index}>
            <Coloured tokens={tokens} />
            {'\n'}
          </Fragment>
        ))}
      </code>
    </pre>
  );
}
