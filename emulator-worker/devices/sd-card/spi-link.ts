// A card in SPI mode.
import { type Context, type Net, Strength } from '../../kernel';
import { checkByte, crc16, toSymbols, wordAt, wordBytes } from '../../protocols/sd/frames';
import { attachSpiTarget, type SpiNets } from '../../protocols/spi-target';
import { Card, type CardOptions, Phase, STATUS } from './card';
import { SECTOR_BYTES } from './format';

const IDLE_BYTE = 0xff;
const COMMAND_BYTES = 6;
const TOKEN = { block: 0xfe, nextOfMany: 0xfc, stop: 0xfd };
const DATA_RESPONSE = { accepted: 0xe5, badCrc: 0xeb, failed: 0xed };
/** The status bits behind bits 2 to 6 of R1. */
const R1_ERRORS = [
  STATUS.illegalCommand,
  STATUS.crcError,
  STATUS.eraseSequenceError,
  STATUS.addressError,
  STATUS.outOfRange | STATUS.blockLengthError,
];

function crcBytes(block: readonly number[]): number[] {
  return wordBytes(crc16(toSymbols(block))).slice(2);
}

interface LinkState {
  powered: boolean;
  /** CMD0 has put it into SPI mode. */
  awake: boolean;
  checksCrc: boolean;
  command: number[];
  block: number[] | null;
  output: number[];
}

function freshState(powered: boolean): LinkState {
  return { powered, awake: false, checksCrc: false, command: [], block: null, output: [] };
}

export class SpiLink {
  readonly card: Card;
  private readonly state: LinkState;

  constructor(
    context: Context,
    nets: Readonly<Record<string, Net>>,
    options: Pick<CardOptions, 'cells' | 'highCapacity'>,
  ) {
    const state = (this.state = context.keep(() => freshState(false)));
    this.card = new Card(context, { ...options, spi: true, ready: () => {} });
    context.driver(nets.miso, Strength.Resistor).drive(1);
    attachSpiTarget(context, nets as unknown as SpiNets, {
      reply: () => (state.awake ? (state.output[0] ?? (this.card.busy ? 0 : IDLE_BYTE)) : null),
      receive: (byte) => state.powered && this.receive(byte),
      deselect: () => (state.command = []),
    });
  }

  power(powered: boolean): void {
    Object.assign(this.state, freshState(powered));
    this.card.reset();
  }

  private receive(byte: number): void {
    const { state, card } = this;
    state.output.shift();
    if (state.block) {
      if (state.block.push(byte) === SECTOR_BYTES + 2) this.takeBlock(state.block);
    } else if (state.command.length > 0 || byte >> 6 === 1) {
      if (state.command.push(byte) === COMMAND_BYTES) this.takeCommand(state.command.splice(0));
    } else if (card.state.phase === Phase.Receiving) {
      const { multiple } = card.state;
      if (byte === (multiple ? TOKEN.nextOfMany : TOKEN.block)) state.block = [];
      else if (byte === TOKEN.stop && multiple) card.state.phase = Phase.Transfer;
    } else if (state.output.length === 0) {
      const block = card.takeBlock();
      if (!block) return;
      state.output = [IDLE_BYTE, TOKEN.block, ...block, ...crcBytes(block)];
      card.blockSent();
    }
  }

  private takeCommand(bytes: number[]): void {
    const { state, card } = this;
    const [index, argument] = [bytes[0] & 0x3f, wordAt(bytes, 1)];
    const intact = bytes[5] === checkByte(bytes.slice(0, 5));
    if (!state.awake && !(index === 0 && intact)) return;
    state.awake = true;
    const extra: number[] = [];
    if (!intact && (state.checksCrc || index === 8)) card.state.errors |= STATUS.crcError;
    else {
      const response = card.execute(index, argument);
      if (index === 0 || index === 59) state.checksCrc = index === 59 && (argument & 1) === 1;
      if ('word' in response) extra.push(...wordBytes(response.word));
      else if (index === 13) extra.push(0);
    }
    const errors = card.takeErrors();
    const r1 = R1_ERRORS.reduce((bits, mask, bit) => (errors & mask ? bits | (4 << bit) : bits), 0);
    state.output = [IDLE_BYTE, r1 | Number(card.state.phase === Phase.Idle), ...extra];
  }

  private takeBlock(received: number[]): void {
    const { state } = this;
    const block = received.slice(0, SECTOR_BYTES);
    const good =
      !state.checksCrc || crcBytes(block).every((byte, index) => byte === received[SECTOR_BYTES + index]);
    const stored = this.card.store(good ? block : null);
    state.block = null;
    state.output = [stored ? DATA_RESPONSE.accepted : good ? DATA_RESPONSE.failed : DATA_RESPONSE.badCrc];
  }
}
