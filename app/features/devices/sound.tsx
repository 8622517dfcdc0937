import { type ReactElement, useEffect, useState } from 'react';
import { showProblem } from '../../ui';

/** There is no audio context until a person turns the sound on. */
export function useSound(): [AudioContext | null, ReactElement] {
  const [audio, setAudio] = useState<AudioContext | null>(null);
  useEffect(() => {
    if (!audio) return;
    // A hidden page hears nothing from the board, so a tone would stick.
    const follow = (): void => void (document.hidden ? audio.suspend() : audio.resume());
    document.addEventListener('visibilitychange', follow);
    return () => {
      document.removeEventListener('visibilitychange', follow);
      void audio.close();
    };
  }, [audio]);
  function toggle(): void {
    try {
      setAudio(audio ? null : new AudioContext());
    } catch (error) {
      showProblem('Cannot play sound', error);
    }
  }
  return [
    audio,
    <button aria-pressed={audio !== null} onClick={toggle}>
      Sound
    </button>,
  ];
}
