// A card on the SD bus.
import { type Context, type Driver, type Net, Strength, type Watcher } from '../../kernel';
import { clockOfSdWave, SdChannel, type SdLine } from '../../protocols/sd/channel';
import {
  blockClocks,
  blockFrame,
  checkByte,
  COMMAND_CLOCKS,
  CRC_STATUS,
  readBlockFrame,
  sealed,
  toBytes,
  toSymbols,
  wordAt,
  wordBytes,
} from '../../protocols/sd/frames';
import { Card, type CardOptions, Phase, RELATIVE_ADDRESS, type Response, STATUS } from './card';
import { SECTOR_BYTES } from './format';

const PAUSE_CLOCKS = 2;
const FROM_HOST = 0x40;
/** In place of the index, where a response has none. */
const NO_INDEX = 0x3f;
const UNWIRED: SdLine = { level: () => 1, wave: () => null, drive: () => {}, onChange: () => {} };

export class SdLink {
  readonly card: Card;
  private readonly command: SdChannel;
  private readonly data: SdChannel;
  private readonly busy: Driver;
  private readonly detect: Driver | undefined;
  private readonly edges: Watcher;
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly nets: Readonly<Record<string, Net>>,
    options: Pick<CardOptions, 'cells' | 'highCapacity'>,
  ) {
    const { clk, cmd, d0, d1, d2, d3 } = nets;
    this.state = context.keep(() => ({ powered: false, byWave: false, answering: false, dataActive: false }));
    this.card = new Card(context, { ...options, spi: false, ready: () => this.continueData() });
    for (const net of [cmd, d0, d1, d2]) if (net) context.driver(net, Strength.Resistor).drive(1);
    this.detect = d3 && context.driver(d3, Strength.Resistor);
    this.busy = context.driver(d0, Strength.Output);
    const clock = (): ReturnType<typeof clockOfSdWave> => clockOfSdWave(clk.wave);
    this.command = new SdChannel(context, 'command', {
      lines: [this.lineOf(cmd)],
      clock,
      sent: () => this.awaitCommand(),
      received: (frame) => this.takeCommand(toBytes(frame)),
    });
    this.data = new SdChannel(context, 'data', {
      lines: [d0, d1, d2, d3].map((net) => (net ? this.lineOf(net) : UNWIRED)),
      clock,
      sent: () => {
        this.state.dataActive = false;
        this.card.blockSent();
        this.continueData();
      },
      received: (frame) => this.takeBlock(frame),
    });
    this.edges = context.watcher(clk, (level) => {
      if (clock()) return;
      this.data.edge(level);
      this.command.edge(level);
    });
    context.own(clk.changed.on(() => this.state.byWave !== (clock() !== null) && this.restart()));
  }

  power(powered: boolean): void {
    this.state.powered = powered;
    this.card.reset();
    this.restart();
    this.detect?.drive(powered ? 1 : null);
  }

  private lineOf(net: Net): SdLine {
    const driver = this.context.driver(net, Strength.Output);
    return {
      level: () => net.level,
      wave: () => net.wave,
      drive: (value) => driver.drive(value),
      onChange: (listener) => this.context.own(net.changed.on(listener)),
    };
  }

  /** Drops any frame under way. */
  private restart(): void {
    const { state } = this;
    state.byWave = clockOfSdWave(this.nets.clk.wave) !== null;
    this.edges.enable(state.powered && !state.byWave);
    this.stopData();
    this.awaitCommand();
    if (!state.powered) this.command.stop();
  }

  private awaitCommand(): void {
    this.state.answering = false;
    this.command.listen(COMMAND_CLOCKS, 1);
    this.continueData();
  }

  private stopData(): void {
    this.state.dataActive = false;
    this.data.stop();
  }

  private takeCommand(bytes: number[]): void {
    const { card } = this;
    const index = bytes[0] & NO_INDEX;
    if (!(bytes[0] & FROM_HOST)) return this.awaitCommand();
    if (bytes[5] !== checkByte(bytes.slice(0, 5))) {
      card.state.errors |= STATUS.crcError;
      return this.awaitCommand();
    }
    if (index === 0 && this.nets.d3?.level === 0 && !this.nets.d3.wave)
      this.context.notModelled('SPI mode', "Change the device's type to sd-card-spi");
    const { condition } = card;
    const { phase } = card.state;
    const response = this.encode(index, card.execute(index, wordAt(bytes, 1)), condition);
    if (card.state.phase !== phase && phase !== Phase.Transfer) this.stopData();
    if (!response) return this.awaitCommand();
    this.state.answering = true;
    this.command.send(toSymbols(response), 1, PAUSE_CLOCKS);
    this.continueData();
  }

  private encode(index: number, response: Response, condition: number): number[] | null {
    if (response.format === 'none' || response.format === 'illegal') return null;
    const status = this.card.takeErrors() | condition;
    switch (response.format) {
      case 'R2':
        return [NO_INDEX, ...response.register];
      case 'R3':
        return [NO_INDEX, ...wordBytes(response.word), 0xff];
      case 'R6':
        return sealed([
          index,
          ...wordBytes((RELATIVE_ADDRESS << 16) | ((status >> 8) & 0xc000) | (status & 0x1fff)),
        ]);
      case 'R7':
        return sealed([index, ...wordBytes(response.word)]);
      default:
        return sealed([index, ...wordBytes(status)]);
    }
  }

  /** Does whatever the data lines are free for. */
  private continueData(): void {
    const { card, state } = this;
    if (state.dataActive) return;
    this.busy.drive(card.busy ? 0 : null);
    if (card.busy || state.answering) return;
    const { phase, width } = card.state;
    const block = card.takeBlock();
    state.dataActive = block !== null || phase === Phase.Receiving;
    if (block) this.data.send(blockFrame(block, width), width, PAUSE_CLOCKS);
    else if (state.dataActive) this.data.listen(blockClocks(SECTOR_BYTES, width), width);
  }

  private takeBlock(frame: number[]): void {
    const { bytes, crcGood, endGood } = readBlockFrame(frame, this.card.state.width);
    const good = crcGood && endGood;
    this.card.store(good ? bytes : null);
    this.data.send(good ? CRC_STATUS.good : CRC_STATUS.bad, 1, PAUSE_CLOCKS);
  }
}
