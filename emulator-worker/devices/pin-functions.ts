// Patterns for a device type's `suits`.

export const GPIO = '^PT[A-E]\\d+$';
export const TIMER_CHANNEL = '^FTM\\d_CH\\d$';
export const PHASE_A = '^FTM\\d_QD_PHA$';
export const PHASE_B = '^FTM\\d_QD_PHB$';
export const ANALOG_INPUT = '^(ADC\\d_|CMP\\d_IN)';

export const I2C_SUITS = { scl: '^I2C\\d_SCL$', sda: '^I2C\\d_SDA$' } as const;
export const SPI_SUITS = {
  sck: '^SPI\\d_SCK$',
  mosi: '^SPI\\d_SOUT$',
  miso: '^SPI\\d_SIN$',
  cs: '^SPI\\d_PCS\\d$',
} as const;
