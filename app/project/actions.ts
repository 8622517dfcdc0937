// What a person can do to the running board. A refusal is shown, not thrown.
import { emulator, type Pace, type PinValue, type Port, type Value } from '../emulator';
import { attempt } from '../ui';
import { attemptChange, changeBoard } from './changes';

const REFUSED = 'The board refused that';

function change(work: () => Promise<void>, title = REFUSED): void {
  void attempt(title, changeBoard(work));
}

/** A release must follow its press, also one that first has to be asked about. */
let presses: Promise<unknown> = Promise.resolve();

function setPressed(device: string, pressed: boolean, control?: string): void {
  const send = (): Promise<void> => emulator.controls.setPressed(device, pressed, control);
  presses = attempt(REFUSED, pressed ? changeBoard(send) : presses.then(send));
}

export const actions = {
  run: (): void => void attempt(REFUSED, emulator.runner.run()),
  pause: (): void => void attempt(REFUSED, emulator.runner.pause()),
  setRate: (rate: number): void => void attempt(REFUSED, emulator.runner.setRate(rate)),
  reset: (): void => change(() => emulator.controls.reset()),
  powerCycle: (): void => change(() => emulator.controls.powerCycle()),
  setPin: (pin: string, value: PinValue): void => change(() => emulator.controls.setPin(pin, value)),
  setSupply: (volts: number): void => change(() => emulator.controls.setSupply(volts)),
  setControl: (device: string, control: string, value: Value): void =>
    change(() => emulator.controls.setControl(device, control, value)),
  setPressed,
  setScope: (pin: string, shown: boolean): void => change(() => emulator.controls.setScope(pin, shown)),
  addGenerator: (pin: string): void => change(() => emulator.controls.addGenerator(pin)),
  playWav: (generator: string, file: File): void =>
    void attemptChange(`Cannot play ${file.name}`, () => emulator.controls.playWav(generator, file)),
  removeDevice: (id: string): void => change(() => emulator.controls.removeDevice(id)),
  undo: (): void => change(() => emulator.controls.undo(), 'Cannot undo that'),
  redo: (): void => change(() => emulator.controls.redo(), 'Cannot redo that'),
  sendSerial: (port: Port, bytes: Uint8Array, pace?: Pace): void =>
    change(() => emulator.controls.sendSerial(port, bytes, pace)),
  stopSending: (port: Port): void => void attempt(REFUSED, emulator.controls.stopSending(port)),
};
