// The full terminal is loaded after start-up, once the firmware has a port. What is printed meanwhile waits here.
import { type Frame, onFrame, type Port, type SerialChunk } from '../../emulator';

const MAX_WAITING_FRAMES = 1000;

let waiting: Frame[] = [];
let first: Port | null = null;

const wait = (frame: Frame): void => {
  if (frame.serial.length > 0) waiting = [...waiting.slice(1 - MAX_WAITING_FRAMES), frame];
};
let deliver = wait;

onFrame((frame) => {
  if (frame.status.generation !== undefined) [waiting, first] = [[], null];
  first ??= frame.serial.at(0)?.port ?? null;
  deliver(frame);
});

export function firstPortToSpeak(): Port | null {
  return first;
}

export function waitingChunks(port: Port): SerialChunk[] {
  return waiting.flatMap(({ serial }) => serial.filter((chunk) => chunk.port === port));
}

/** As `onFrame`, for one listener, which first gets the frames with text that it has missed. */
export function onFrameSinceStart(listener: (frame: Frame) => void): void {
  deliver = listener;
  for (const frame of waiting.splice(0)) listener(frame);
}
