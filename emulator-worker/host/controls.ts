import type { Board, PinValue } from '../board';
import type { Value } from '../devices';
import { encodeSamples } from '../devices/generator/samples';
import type { ChipChoice } from '../formats/setup';
import type { OpenBoard } from '../simulation/open-board';
import type { Pace, Port } from './protocol';
import type { Runner } from './runner';

/** What the page can do to the open board. In the past, most of these throw a Question. */
export class Controls {
  constructor(private readonly runner: Runner) {}

  reset(): void {
    this.restart((board) => board.reset());
  }

  powerCycle(): void {
    this.restart((board) => board.powerCycle());
  }

  setPin(pin: string, value: PinValue): void {
    this.forChange().board.setPin(pin, value);
  }

  setSupply(volts: number): void {
    this.forChange().setSupply(volts);
  }

  setControl(device: string, control: string, value: Value): void {
    this.forChange().board.setControl(device, control, value);
  }

  setPressed(device: string, pressed: boolean, control = 'pressed'): void {
    if (pressed) this.forChange().presses.press(device, control);
    else this.runner.workspace.current?.presses.release(device);
  }

  sendSerial(port: Port, bytes: Uint8Array, pace?: Pace): void {
    this.forChange().terminals.send(port, bytes, pace);
  }

  stopSending(port: Port): void {
    this.runner.workspace.current?.terminals.stopSending(port);
  }

  setScope(pin: string, shown: boolean): void {
    this.runner.interrupt().open.scopes.set(pin, shown);
  }

  addGenerator(pin: string): void {
    const text = `A generator is added to ${pin}`;
    this.runner.interrupt().edit({ text, loses: false }, (open) => open.addGenerator(pin));
  }

  async playWav(generator: string, file: Blob): Promise<void> {
    const { rate, samples } = await (await import('../formats/wav')).readWavFile(file);
    this.setControl(generator, 'hz', rate);
    this.setControl(generator, 'samples', encodeSamples(samples));
    this.setControl(generator, 'shape', 'samples');
  }

  removeDevice(id: string): void {
    this.runner.interrupt().edit({ text: `${id} is removed`, loses: true }, (open) => open.removeDevice(id));
  }

  undo(): void {
    this.runner.interrupt().undoStack.undo();
  }

  redo(): void {
    this.runner.interrupt().undoStack.redo();
  }

  configure(choice: Partial<ChipChoice>, mayErase = false): void {
    this.runner.interrupt().configure(choice, mayErase);
  }

  setCheckUninitialized(on: boolean): void {
    this.runner.interrupt().setCheckUninitialized(on);
  }

  private forChange(): OpenBoard {
    return this.runner.interrupt().forChange();
  }

  /** A paused board stays paused. One that had come to its end runs again. */
  private restart(reset: (board: Board) => void): void {
    const { board, terminals } = this.forChange();
    const { ended } = this.runner;
    terminals.stopSending();
    reset(board);
    if (ended) this.runner.run();
  }
}
