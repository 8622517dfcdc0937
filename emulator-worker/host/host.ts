import type { PinInstruments } from '../instruments/pin-instruments';
import type { DebugSession } from '../simulation/debugging/debug-session';
import type { DeviceEditor } from '../simulation/devices/device-editor';
import { Workspace } from '../simulation/workspace';
import { Controls } from './controls';
import { completeKit, Files } from './files';
import type { WallClock } from './pacer';
import { Runner } from './runner';

/** All that the page can ask of the worker. The three tools are fetched when they are first asked for. */
export class Host {
  readonly runner: Runner;
  readonly controls: Controls;
  readonly files: Files;
  private readonly workspace: Workspace;
  private instruments: PinInstruments | null = null;

  constructor(clock: WallClock) {
    this.workspace = new Workspace(() => clock.now());
    this.runner = new Runner(this.workspace, clock);
    this.controls = new Controls(this.runner);
    this.files = new Files(this.runner);
    this.workspace.replaced.on((open) => this.instruments?.attach(open));
  }

  async deviceEditor(): Promise<DeviceEditor> {
    const { runner, workspace } = this;
    const fetched = import('../simulation/devices/device-editor');
    const [{ DeviceEditor }] = await Promise.all([fetched, completeKit(workspace)]);
    return new DeviceEditor({
      board: () => workspace.open.board,
      edit: (title, change) => runner.interrupt().edit(title, ({ board }) => change(board)),
    });
  }

  async debugSession(): Promise<DebugSession> {
    const { runner, workspace } = this;
    const fetched = import('../simulation/debugging/debug-session');
    const [{ DebugSession }] = await Promise.all([fetched, completeKit(workspace)]);
    return (runner.debugSession ??= new DebugSession(runner, workspace.open));
  }

  async pinInstruments(): Promise<PinInstruments> {
    const { PinInstruments } = await import('../instruments/pin-instruments');
    return (this.instruments ??= new PinInstruments(this.workspace.open));
  }
}
