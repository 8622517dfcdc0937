import { type ReactElement, useRef } from 'react';
import { type DeviceSpec, useFrame, useStatus } from '../../emulator';
import { actions, generatedPins } from '../../project';
import { LED_COLOURS, screenValue, useHold } from '../../ui';
import { offsetOf, RADIUS, SIDE_ANGLES, sideOf, spreadDevices } from './geometry';

interface Props {
  device: DeviceSpec;
}

const VIA_RADIUS = RADIUS.pad - 8;
const MAX_NAME_LENGTH = 8;

function Led({ device: { id, pins, color, active } }: Props): ReactElement {
  const led = useRef<SVGGElement>(null);
  const light = useRef<SVGGElement>(null);
  useFrame(({ brightness }) => {
    const share = (brightness.get(id) ?? 0).toFixed(3);
    if (!led.current || led.current.dataset.brightness === share) return;
    led.current.dataset.brightness = share;
    light.current?.setAttribute('opacity', screenValue(Number(share)).toFixed(3));
  });
  const colour = LED_COLOURS[String(color)];
  return (
    <g ref={led} role="img" aria-label={`LED on ${pins.pin}`}>
      <title>{`Lit while ${pins.pin} is ${active as string}`}</title>
      <circle className="silk" r={14} />
      <circle r={10.5} fill="#0b1412" />
      <circle r={10.5} fill={colour} opacity={0.2} />
      <g ref={light} opacity={0} pointerEvents="none">
        <circle r={34} fill={`url(#glow-${color as string})`} />
        <circle r={10.5} fill={colour} />
        <circle r={5.5} fill="#fff" opacity={0.75} />
      </g>
      <path d="M-6.5 -2.5A7 7 0 0 1 -2.5 -6.5" className="glint" />
    </g>
  );
}

function Button({ device: { id, pins } }: Props): ReactElement {
  const press = (down: boolean): void => actions.setPressed(id, down);
  const hold = useHold(press, () => {
    press(true);
    press(false);
  });
  return (
    <g className="push-button" role="button" tabIndex={0} aria-label={`Button on ${pins.pin}`} {...hold}>
      <rect className="reach" x={-24} y={-24} width={48} height={48} rx={6} />
      <path className="legs" d="M-20 -9h40M-20 9h40" />
      <rect className="shell" x={-16} y={-16} width={32} height={32} rx={3.5} />
      <path className="rivets" d="M-11.5 -11.5h0M11.5 -11.5h0M-11.5 11.5h0M11.5 11.5h0" />
      <circle className="cap" r={10} />
    </g>
  );
}

function Trimmer({ device: { volts } }: Props): ReactElement {
  const turn = typeof volts === 'number' ? volts / 3.3 : 0;
  return (
    <g className="trimmer" aria-hidden="true">
      <rect x={-14} y={-14} width={28} height={28} rx={3} />
      <circle r={9.5} />
      <path d="M0 4V-7.5" transform={`rotate(${turn * 270 - 135})`} />
    </g>
  );
}

function Socket(): ReactElement {
  return (
    <g className="socket" aria-hidden="true">
      <rect x={-14} y={-14} width={28} height={28} rx={2} />
      <circle r={9} />
      <circle r={1.5} />
    </g>
  );
}

/** Stands for a device that is drawn whole among the instruments. */
function Connector(): ReactElement {
  return (
    <g aria-hidden="true">
      <rect className="silk" x={-17} y={-14} width={34} height={28} rx={2} />
      <rect x={-14} y={-11} width={28} height={22} rx={1.5} fill="#15181b" />
      <path
        d="M-8 -5h0m8 0h0m8 0h0M-8 5h0m8 0h0m8 0h0"
        stroke="var(--gold)"
        strokeWidth={4}
        strokeLinecap="square"
      />
    </g>
  );
}

/** A device's further pins go through the board, to traces on its back. */
function Via({ offset }: { offset: number }): ReactElement {
  return (
    <g>
      <path className="trace" d={`M${RADIUS.marker - 8} ${offset}H${VIA_RADIUS}`} />
      <circle cx={VIA_RADIUS} cy={offset} r={2.6} fill="#0b1412" stroke="var(--gold)" strokeWidth={2} />
    </g>
  );
}

const DRAWINGS: Record<string, (props: Props) => ReactElement> = {
  led: Led,
  button: Button,
  slider: Trimmer,
  generator: Socket,
};

function shortened(name: string): string {
  return name.length > MAX_NAME_LENGTH ? `${name.slice(0, MAX_NAME_LENGTH - 1)}…` : name;
}

/** Each device sits off the side that its pin is on, with a trace to it. */
export function BoardDevices(): ReactElement {
  const [devices, pins] = [useStatus('devices'), useStatus('pins')];
  const generated = generatedPins(devices);
  const placed = devices
    .filter((device) => device.type !== 'slider' || !generated.includes(device.pins.pin))
    .flatMap((device) => {
      const pin = pins.find(({ name }) => name === Object.values(device.pins)[0]);
      return pin ? [{ device, pin }] : [];
    })
    .sort((a, b) => b.pin.number - a.pin.number);
  const further = new Set(devices.flatMap((device) => Object.values(device.pins).slice(1)));
  const { marker, bend, pad, device: seat } = RADIUS;
  return (
    <>
      {SIDE_ANGLES.map((angle, side) => {
        const here = placed.filter(({ pin }) => sideOf(pin.number) === side);
        const { offsets, scale } = spreadDevices(here.map(({ pin }) => offsetOf(pin.number)));
        const middle = (bend + pad) / 2;
        return (
          <g key={side} transform={`rotate(${angle})`}>
            {here.map(({ device, pin }, index) => {
              const [from, to] = [offsetOf(pin.number), offsets[index]];
              return (
                <path
                  key={device.id}
                  className="trace"
                  d={`M${marker - 8} ${from}H${bend}C${middle} ${from} ${middle} ${to} ${pad} ${to}H${seat}`}
                />
              );
            })}
            {pins
              .filter(({ name, number }) => further.has(name) && sideOf(number) === side)
              .map(({ number }) => (
                <Via key={number} offset={offsetOf(number)} />
              ))}
            {here.map(({ device, pin }, index) => {
              const Drawing = DRAWINGS[device.type] ?? Connector;
              const name = Drawing === Connector ? shortened(device.id) : pin.name;
              return (
                <g key={device.id} transform={`translate(${seat} ${offsets[index]}) scale(${scale})`}>
                  <g transform={`rotate(${-angle})`}>
                    <Drawing device={device} />
                  </g>
                  <text
                    className={name.length > 6 ? 'device-name long' : 'device-name'}
                    transform={`translate(27) rotate(${side === 1 ? -90 : 90})`}
                    aria-hidden="true"
                  >
                    {name}
                  </text>
                </g>
              );
            })}
          </g>
        );
      })}
    </>
  );
}
