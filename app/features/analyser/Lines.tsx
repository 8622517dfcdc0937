// Which channels and decoders the analyser shows.
import { type ReactElement, useEffect } from 'react';
import { useStatus } from '../../emulator';
import { type DecoderSpec, useChipFacts } from '../../emulator/instruments';
import { pinWithFunction, signalPins } from '../../project';
import { Select, showProblem } from '../../ui';
import { busesOf, decoderOn, KIND_NAMES } from './buses';
import { MAX_CHANNELS, MAX_DECODERS, pinsOf, setLines, useAnalyser } from './store';

const AUTOMATIC_CHANNELS = 10;

export function choose(channels: string[], decoders: DecoderSpec[]): void {
  if (!setLines(channels, decoders))
    showProblem('The analyser is full', `It has ${MAX_CHANNELS} channels. Remove one first.`);
}

/** A board starts with the pins that it uses, and a decoder on each bus. */
export function useAutomaticLines(): void {
  const [pins, terminals] = [useStatus('pins'), useStatus('terminals')];
  const unset = useAnalyser(({ automatic, channels }) => automatic && channels.length === 0);
  useEffect(() => {
    if (!useAnalyser.getState().automatic) return;
    const used = signalPins(pins).filter(({ used, direction }) => used && direction !== 'analog');
    const isGpio = ({ name, function: role }: (typeof used)[number]): number => Number(name === role);
    const channels = used
      .sort((a, b) => isGpio(a) - isGpio(b))
      .slice(0, AUTOMATIC_CHANNELS)
      .map((pin) => pin.name);
    const decoders = busesOf(pins, terminals)
      .filter(
        ({ title, decoder }) =>
          !/^(UART._RX|CAN._TX)/.test(title) && pinsOf(decoder).every((pin) => channels.includes(pin)),
      )
      .map(({ decoder }) => decoder);
    setLines(channels, decoders.slice(0, MAX_DECODERS));
    useAnalyser.setState({ automatic: true });
  }, [pins, terminals, unset]);
}

export function AddLines(): ReactElement {
  const [pins, terminals] = [useStatus('pins'), useStatus('terminals')];
  const [channels, decoders] = [
    useAnalyser((state) => state.channels),
    useAnalyser((state) => state.decoders),
  ];
  const interrupts = useChipFacts((facts) => facts.interrupts);
  const free = signalPins(pins).filter(({ name }) => !channels.includes(name));
  const groups = {
    'In use': free.filter(({ used }) => used).map((pin) => [pin.name, pinWithFunction(pin)]),
    Interrupts: interrupts.filter((name) => !channels.includes(name)).map((name) => [name, name]),
    'Other pins': free.filter(({ used }) => !used).map(({ name }) => [name, name]),
  };
  const shownPins = channels.filter((name) => !interrupts.includes(name));
  const offers = [
    ...busesOf(pins, terminals),
    ...(shownPins.length > 0 ? (['uart', 'spi', 'i2c', 'can'] as const) : []).map((kind) => ({
      title: `${KIND_NAMES[kind]} on any pins`,
      decoder: decoderOn(kind, shownPins.slice(0, 2)),
    })),
  ];
  return (
    <>
      <select
        aria-label="Add a channel"
        className="add"
        value=""
        onChange={({ target }) => choose([...channels, target.value], decoders)}
      >
        <option value="">+ Channel</option>
        {Object.entries(groups).map(([label, options]) => (
          <optgroup key={label} label={label}>
            {options.map(([name, title]) => (
              <option key={name} value={name}>
                {title}
              </option>
            ))}
          </optgroup>
        ))}
      </select>
      <Select
        label="Add a decoder"
        prompt="+ Decoder"
        className="add"
        disabled={decoders.length >= MAX_DECODERS}
        options={offers.map(({ title }, index) => [index, title] as const)}
        onChange={(index) => choose(channels, [...decoders, offers[index].decoder])}
      />
    </>
  );
}
