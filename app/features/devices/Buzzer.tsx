import { type ReactElement, useEffect, useRef } from 'react';
import { useStatus } from '../../emulator';
import type { ViewOf } from '../../emulator/device-editor';
import { withUnit } from '../../ui';
import type { DrawingProps } from './Controls';
import { useReading } from './readings';
import { useSound } from './sound';
import { Stage, Waves } from './Stage';

const VOLUME = 0.05;

export function Buzzer({ device: { id } }: DrawingProps): ReactElement {
  const [audio, soundButton] = useSound();
  const running = useStatus('running');
  const pitch = useRef<number | null>(null);
  const sound = useRef<() => void>(null);
  useReading<ViewOf<'buzzer'>>(id, ({ view }) => {
    pitch.current = view.hz;
    sound.current?.();
  });
  useEffect(() => {
    if (!audio || !running) return;
    const tone = new OscillatorNode(audio, { type: 'square' });
    const volume = new GainNode(audio, { gain: 0 });
    tone.connect(volume).connect(audio.destination);
    tone.start();
    sound.current = () => {
      if (pitch.current !== null) tone.frequency.value = pitch.current;
      volume.gain.setTargetAtTime(pitch.current === null ? 0 : VOLUME, audio.currentTime, 0.003);
    };
    sound.current();
    return () => {
      sound.current = null;
      tone.stop();
    };
  }, [audio, running]);
  return (
    <>
      <Stage<ViewOf<'buzzer'>>
        id={id}
        text={({ hz }) => (hz === null ? 'silent' : withUnit(hz, 'Hz'))}
        variables={({ hz }) => ({ level: Number(hz !== null) })}
      >
        <circle className="outline" r={32} />
        <circle className="plastic" r={29} />
        <circle r={23} fill="none" stroke="#ffffff24" />
        <circle r={5} fill="#000" stroke="#8f7431" />
        <Waves />
      </Stage>
      {soundButton}
    </>
  );
}
