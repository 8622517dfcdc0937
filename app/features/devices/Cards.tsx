import type { DragEvent, ReactElement } from 'react';
import type { DeviceSpec } from '../../emulator';
import { type DeviceTypeName, useCatalogue } from '../../emulator/device-editor';
import { pinsText } from '../../project';
import { Buzzer } from './Buzzer';
import { CanMonitor } from './CanMonitor';
import { Controls, type DrawingProps } from './Controls';
import { CharacterDisplay, Oled } from './displays';
import { RotaryEncoder, Switch, TouchPad, Wire } from './inputs';
import { LedStrip, RgbLed, SevenSegment } from './lights';
import { Memory } from './Memory';
import { DcMotor, Servo } from './motors';
import { addCardFile, SdCard } from './SdCard';
import { MotionSensor, Thermometer } from './sensors';
import { Speaker } from './Speaker';
import './devices.css';

/** A type that is missing here gets its plain controls. */
const DRAWINGS: Partial<Record<DeviceTypeName, (props: DrawingProps) => ReactElement>> = {
  'rgb-led': RgbLed,
  'seven-segment': SevenSegment,
  ws2812: LedStrip,
  switch: Switch,
  'rotary-encoder': RotaryEncoder,
  'touch-pad': TouchPad,
  wire: Wire,
  speaker: Speaker,
  sram: Memory,
  'sd-card': SdCard,
  'sd-card-spi': SdCard,
  servo: Servo,
  'dc-motor': DcMotor,
  buzzer: Buzzer,
  'ssd1306-i2c': Oled,
  'ssd1306-spi': Oled,
  hd44780: CharacterDisplay,
  '24c256': Memory,
  w25q: Memory,
  mpu6050: MotionSensor,
  lm75: Thermometer,
  'can-monitor': CanMonitor,
};

/** Files that are dropped on a card go onto it, and the page's own drop target then leaves them alone. */
async function takeDrop({ id, type }: DeviceSpec, event: DragEvent): Promise<void> {
  if (DRAWINGS[type] !== SdCard) return;
  event.preventDefault();
  for (const file of [...event.dataTransfer.files]) await addCardFile(id, file);
}

export default function Cards({ devices }: { devices: DeviceSpec[] }): ReactElement {
  const { entries } = useCatalogue();
  return (
    <div className="devices">
      {devices.map((device) => {
        const entry = entries.find(({ type }) => type === device.type);
        if (!entry) return null;
        const Drawing = DRAWINGS[device.type] ?? Controls;
        return (
          <section
            key={`${device.type} ${device.id}`}
            className="device"
            aria-label={`Device ${device.id}`}
            onDrop={(event) => takeDrop(device, event)}
          >
            <header>
              <span className="name">{device.id}</span>
              <span>{entry.title}</span>
              <span className="pins">{pinsText(device.pins)}</span>
            </header>
            <div className="device-body">
              <Drawing device={device} entry={entry} />
            </div>
          </section>
        );
      })}
    </div>
  );
}
