// What a person can do to the running board. A refusal is shown, not thrown.
import type { Pace, PinValue, Port, Value } from '../emulator/types';
import { host } from '../emulator/worker';
import { dismissProblem, showProblem } from '../ui/problem';
import { changeBoard } from './changes';

function attempt(call: Promise<void>, title = 'The board refused that'): void {
  call.catch((error: unknown) => showProblem(title, error));
}

function change(work: () => Promise<void>, title?: string): void {
  attempt(changeBoard(work), title);
}

/** A release must follow its press, also one that first has to be asked about. */
let presses: Promise<unknown> = Promise.resolve();

function setPressed(device: string, pressed: boolean, control?: string): void {
  const send = (): Promise<void> => host.setPressed(device, pressed, control);
  const sent = pressed ? changeBoard(send) : presses.then(send);
  presses = sent.catch(() => {});
  attempt(sent);
}

export const commands = {
  run: (): void => attempt(host.run()),
  pause: (): void => attempt(host.pause()),
  setRate: (rate: number): void => attempt(host.setRate(rate)),
  reset: (): void => change(() => host.reset()),
  powerCycle: (): void => change(() => host.powerCycle()),
  setPin: (pin: string, value: PinValue): void => change(() => host.setPin(pin, value)),
  setSupply: (volts: number): void => change(() => host.setSupply(volts)),
  setControl: (device: string, control: string, value: Value): void =>
    change(() => host.setControl(device, control, value)),
  setPressed,
  setScope: (pin: string, shown: boolean): void => change(() => host.setScope(pin, shown)),
  addGenerator: (pin: string): void => change(() => host.addGenerator(pin)),
  playWav: (generator: string, file: File): void =>
    change(() => host.playWav(generator, file).then(dismissProblem), `Cannot play ${file.name}`),
  removeDevice: (id: string): void => change(() => host.removeDevice(id)),
  undo: (): void => change(() => host.undo(), 'Cannot undo that'),
  redo: (): void => change(() => host.redo(), 'Cannot redo that'),
  sendSerial: (port: Port, bytes: Uint8Array, pace?: Pace): void =>
    change(() => host.sendSerial(port, bytes, pace)),
  stopSending: (port: Port): void => attempt(host.stopSending(port)),
};
