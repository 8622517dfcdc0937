import { BUTTON } from './button';
import { BUZZER } from './buzzer';
import { CAN_MONITOR } from './can-monitor/can-monitor';
import { DC_MOTOR } from './dc-motor/dc-motor';
import type { DeviceType } from './device';
import { GENERATOR } from './generator/generator';
import { HD44780 } from './hd44780/hd44780';
import { LED } from './led';
import { LM75 } from './lm75';
import { MPU6050 } from './mpu6050';
import { RGB_LED } from './rgb-led';
import { ROTARY_ENCODER } from './rotary-encoder';
import { SD_CARD, SD_CARD_SPI } from './sd-card/sd-card';
import { EEPROM_24C256 } from './serial-memory/24c256';
import { W25Q } from './serial-memory/w25q';
import { SERVO } from './servo';
import { SEVEN_SEGMENT } from './seven-segment';
import { SLIDER } from './slider';
import { SPEAKER } from './speaker/speaker';
import { SRAM } from './sram';
import { SSD1306_I2C, SSD1306_SPI } from './ssd1306/ssd1306';
import { SWITCH } from './switch';
import { TOUCH_PAD } from './touch-pad';
import { WIRE } from './wire';
import { WS2812 } from './ws2812';

export type * from './device';
export type { LedView } from './led';

/** Every kind of device, by the name that a board file gives as its `type`. */
export const DEVICE_TYPES = {
  led: LED,
  button: BUTTON,
  slider: SLIDER,
  generator: GENERATOR,
  'rgb-led': RGB_LED,
  'seven-segment': SEVEN_SEGMENT,
  switch: SWITCH,
  'rotary-encoder': ROTARY_ENCODER,
  servo: SERVO,
  buzzer: BUZZER,
  'dc-motor': DC_MOTOR,
  hd44780: HD44780,
  ws2812: WS2812,
  wire: WIRE,
  'ssd1306-i2c': SSD1306_I2C,
  'ssd1306-spi': SSD1306_SPI,
  '24c256': EEPROM_24C256,
  w25q: W25Q,
  mpu6050: MPU6050,
  lm75: LM75,
  'can-monitor': CAN_MONITOR,
  speaker: SPEAKER,
  'touch-pad': TOUCH_PAD,
  'sd-card': SD_CARD,
  'sd-card-spi': SD_CARD_SPI,
  sram: SRAM,
} as const satisfies Record<string, DeviceType>;

export type DeviceTypeName = keyof typeof DEVICE_TYPES;
export type ViewOf<Name extends DeviceTypeName> = ReturnType<
  ReturnType<(typeof DEVICE_TYPES)[Name]['create']>['view']
>;
