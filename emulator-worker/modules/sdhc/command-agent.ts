// Chapter 46, SDHC: commands and their responses.
import type { Context, Timer } from '../../kernel';
import { SdChannel, type SdLine } from '../../protocols/sd/channel';
import {
  checkByte,
  COMMAND_CLOCKS,
  LONG_RESPONSE_CLOCKS,
  sealed,
  toBytes,
  toSymbols,
  wordAt,
  wordBytes,
} from '../../protocols/sd/frames';
import type { SdhcCore } from './parts';

export enum ResponseType {
  None,
  Long,
  Short,
  ShortWithBusy,
}

export interface Command {
  readonly index: number;
  readonly argument: number;
  readonly response: ResponseType;
  readonly checksCrc: boolean;
  readonly checksIndex: boolean;
  /** Auto CMD12, which has its own response register and error flags. */
  readonly automatic: boolean;
}

export const AUTO_CMD12: Command = {
  index: 12,
  argument: 0,
  response: ResponseType.ShortWithBusy,
  checksCrc: true,
  checksIndex: true,
  automatic: true,
};

const AUTO_ERRORS = { CTOE: 'AC12TOE', CCE: 'AC12CE', CEBE: 'AC12EBE', CIE: 'AC12IE' } as const;
type CommandError = keyof typeof AUTO_ERRORS;

const FROM_HOST = 0x40;
const RESPONSE_TIMEOUT_CLOCKS = 64;
const CLOCKS_BETWEEN_COMMANDS = 8;

export class CommandAgent {
  private readonly state;
  private readonly channel: SdChannel;
  private readonly timeout: Timer;

  constructor(
    context: Context,
    private readonly core: SdhcCore,
    line: SdLine,
    private readonly ended: (command: Command, answered: boolean) => void,
  ) {
    this.state = context.keep(() => ({ queue: [] as Command[], freeAt: 0 }));
    this.channel = new SdChannel(context, 'command', {
      lines: [line],
      clock: () => core.edges,
      sent: () => this.awaitResponse(),
      received: (frame) => this.takeResponse(toBytes(frame)),
    });
    this.timeout = context.timer('response time-out', () => this.channel.receiving || this.finish(['CTOE']));
  }

  get active(): boolean {
    return this.state.queue.length > 0;
  }

  /** CIHB, which auto CMD12 does not set. */
  get inhibited(): boolean {
    return this.state.queue.some(({ automatic }) => !automatic);
  }

  issue(command: Command): void {
    if (this.state.queue.push(command) === 1) this.send();
  }

  /** Keeps commands off the line for some clocks. */
  holdOff(clocks: number): void {
    this.state.freeAt = this.core.edges.ticks + 2 * clocks;
  }

  reset(): void {
    this.channel.stop();
    this.timeout.cancel();
    for (const command of this.state.queue.splice(0)) this.ended(command, false);
  }

  private send(): void {
    const [{ index, argument }] = this.state.queue;
    const pause = Math.max(0, Math.ceil((this.state.freeAt - this.core.edges.ticks) / 2));
    this.channel.send(toSymbols(sealed([FROM_HOST | index, ...wordBytes(argument)])), 1, pause);
  }

  private awaitResponse(): void {
    const [{ response }] = this.state.queue;
    if (response === ResponseType.None) return this.finish([]);
    this.channel.listen(response === ResponseType.Long ? LONG_RESPONSE_CLOCKS : COMMAND_CLOCKS, 1);
    this.timeout.afterTicks(this.core.edges, 2 * RESPONSE_TIMEOUT_CLOCKS);
  }

  private takeResponse(bytes: number[]): void {
    const { CMDRSP0, CMDRSP1, CMDRSP2, CMDRSP3 } = this.core.registers;
    const [command] = this.state.queue;
    const long = command.response === ResponseType.Long;
    if (long) {
      const content = [0, ...bytes.slice(1, -1)];
      [CMDRSP3, CMDRSP2, CMDRSP1, CMDRSP0].forEach(
        (word, index) => (word.value = wordAt(content, 4 * index)),
      );
    } else (command.automatic ? CMDRSP3 : CMDRSP0).value = wordAt(bytes, 1);
    const last = bytes[bytes.length - 1];
    const errors: CommandError[] = [];
    if (command.checksCrc && (last | 1) !== checkByte(bytes.slice(long ? 1 : 0, -1))) errors.push('CCE');
    if (command.checksIndex && (bytes[0] & 0x3f) !== command.index) errors.push('CIE');
    if ((last & 1) === 0) errors.push('CEBE');
    this.finish(errors);
  }

  private finish(errors: CommandError[]): void {
    const { core, state } = this;
    const command = state.queue.shift() as Command;
    this.channel.stop();
    this.timeout.cancel();
    this.holdOff(CLOCKS_BETWEEN_COMMANDS);
    // Drivers wait for CC alone, and then look for a time-out.
    if (!command.automatic) core.raise('CC', ...errors);
    else {
      const { AC12ERR } = core.registers;
      AC12ERR.value = AC12ERR.mask(...errors.map((error) => AUTO_ERRORS[error]));
      if (errors.length > 0) core.raise('AC12E');
    }
    if (this.active) this.send();
    this.ended(command, !errors.includes('CTOE'));
    core.update();
  }
}
