import { create } from 'zustand';
import { onFrame } from '../emulator';

/** PTA10, which has the first LED. */
const FIRST_SELECTED_PIN = 62;

export const usePins = create<{
  /** By its number on the LQFP. */
  selected: number;
  /** Each pin's ball while the MAPBGA is drawn, and null while the LQFP is. */
  balls: (string | null)[] | null;
}>(() => ({ selected: FIRST_SELECTED_PIN, balls: null }));

let pickedByHand = false;

export function selectPin(selected: number): void {
  pickedByHand = true;
  usePins.setState({ selected });
}

// Until a pin is picked, one that the firmware drives is shown.
onFrame(({ status: { pins } }) => {
  if (!pins || pickedByHand) return;
  const driven = pins
    .filter(({ used, direction }) => used && direction === 'output')
    .map(({ number }) => number);
  if (driven.length > 0 && !driven.includes(usePins.getState().selected))
    usePins.setState({ selected: driven[0] });
});
