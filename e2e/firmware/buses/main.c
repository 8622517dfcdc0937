/* Talks to the devices of board.yaml through all three SPI ports and I2C1.
 *
 * It lights the strip, draws a ramp, and passes a text through the SD card into the flash. From then on, the servo
 * follows the tilt of the MPU6050, whose readings are printed as they change. */
#include "board.h"
#include "k10-i2c.h"
#include "k10-spi.h"

#define SIM_SCGC6_SPI1 BIT(13)
#define SIM_SCGC3_SPI2 BIT(12)
#define FLASH          SPI_PUSHR_PCS(1)
#define DISPLAY        SPI_PUSHR_PCS(2)
#define DISPLAY_DATA   BIT(5) /* port E */
#define CARD           (SPI_PUSHR_PCS(1) | SPI_PUSHR_CONT)
#define CARD_BLOCK     5000
#define MPU6050        0x68
#define ONE_G          16384
#define SERVO_TICKS_MS ((int32_t)(BUS_HZ / 16 / 1000))

static const char TEXT[512] = "By way of a card";
static uint8_t block[512];

/* Selects a device for as long as the bytes last, and replaces them with its answers. */
static void transfer(uint32_t device, uint8_t *bytes, size_t count) {
  for (; count--; bytes++) *bytes = spi_exchange(SPI1, *bytes | device | (count ? SPI_PUSHR_CONT : 0));
}

/* A frame is one bit of the strip. At 160 ns a clock, 0 is high for 320 ns, and 1 for 800 ns. */
static void light_strip(void) {
  static const uint32_t GREEN_RED_BLUE[] = {0x00FF00, 0xFF0000, 0x0000FF, 0x804020};
  for (unsigned led = 0; led < 4; led++)
    for (int bit = 23; bit >= 0; bit--) spi_exchange(SPI0, GREEN_RED_BLUE[led] & BIT(bit) ? 0xF8 : 0xC0);
}

/* Column x of the first page holds the byte x. The glass is mounted upside down, so both directions are turned. */
static void draw_ramp(void) {
  uint8_t commands[] = {0x8D, 0x14, 0xA1, 0xC8, 0xAF};
  transfer(DISPLAY, commands, sizeof commands);
  for (unsigned x = 0; x < 128; x++) block[x] = x;
  GPIOE->PSOR = DISPLAY_DATA;
  transfer(DISPLAY, block, 128);
}

static uint8_t card_byte(uint8_t byte) {
  return spi_exchange(SPI2, CARD | byte);
}

static uint8_t card_skip(uint8_t idle) {
  uint8_t byte;
  while ((byte = card_byte(0xFF)) == idle) {}
  return byte;
}

/* The card checks the CRC only of commands 0 and 8. */
static uint8_t card_command(uint8_t index, uint32_t argument) {
  card_byte(0xFF);
  card_byte(0x40 | index);
  for (int shift = 24; shift >= 0; shift -= 8) card_byte(argument >> shift);
  card_byte(index == 0 ? 0x95 : 0x87);
  return card_skip(0xFF);
}

static void pass_through_card(void) {
  for (int byte = 0; byte < 10; byte++) spi_exchange(SPI2, 0xFF);
  card_command(0, 0);
  card_command(8, 0x1AA);
  for (int byte = 0; byte < 4; byte++) card_byte(0xFF);
  do card_command(55, 0);
  while (card_command(41, BIT(30)) != 0);

  card_command(24, CARD_BLOCK);
  card_byte(0xFE);
  for (size_t at = 0; at < sizeof TEXT + 2; at++) card_byte(TEXT[at % sizeof TEXT]);
  card_skip(0xFF);
  card_skip(0);

  card_command(17, CARD_BLOCK);
  card_skip(0xFF);
  for (size_t at = 0; at < sizeof block; at++) block[at] = card_byte(0xFF);
  card_byte(0xFF);
  spi_exchange(SPI2, SPI_PUSHR_PCS(1) | 0xFF);
}

static void program_flash(void) {
  uint8_t enable[] = {0x06}, program[4 + 16] = {0x02, 0x01, 0x23, 0x40};
  memcpy(program + 4, block, 16);
  transfer(FLASH, enable, sizeof enable);
  transfer(FLASH, program, sizeof program);
}

static void mux(PORT_Type *port, uint32_t pins, uint32_t control) {
  for (unsigned pin = 0; pin < 32; pin++)
    if (pins & BIT(pin)) port->PCR[pin] = control;
}

static void hardware_init(void) {
  SIM->SCGC5 |= SIM_SCGC5_PORTB | SIM_SCGC5_PORTC | SIM_SCGC5_PORTD | SIM_SCGC5_PORTE;
  SIM->SCGC6 |= SIM_SCGC6_SPI0 | SIM_SCGC6_SPI1;
  SIM->SCGC3 |= SIM_SCGC3_SPI2 | SIM_SCGC3_FTM2;
  SIM->SCGC4 |= SIM_SCGC4_I2C1;

  SPI0->CTAR[0] = SPI1->CTAR[0] = SPI2->CTAR[0] = SPI_CTAR_FMSZ(7) | SPI_CTAR_BR(1);
  SPI0->MCR = SPI1->MCR = SPI2->MCR = SPI_MCR_MSTR | SPI_MCR_PCSIS(3);
  mux(PORTC, BIT(6), PORT_PCR_MUX(2));
  mux(PORTE, 0x1F, PORT_PCR_MUX(2) | PORT_PCR_PE | PORT_PCR_PS);
  mux(PORTE, DISPLAY_DATA, PORT_PCR_MUX(1));
  GPIOE->PDDR = DISPLAY_DATA;
  mux(PORTD, 0x7800, PORT_PCR_MUX(2));

  mux(PORTC, BIT(10) | BIT(11), PORT_PCR_MUX(2) | PORT_PCR_ODE);
  I2C1->F = 0x17;
  I2C1->C1 = I2C_C1_IICEN;

  FTM2->MOD = 20 * SERVO_TICKS_MS - 1;
  FTM2->C[0].SC = FTM_CnSC_MSB | FTM_CnSC_ELSB;
  FTM2->SC = FTM_SC_CLKS(1) | FTM_SC_PS(4);
  PORTB->PCR[18] = PORT_PCR_MUX(3);
}

static void point_at(uint8_t address) {
  i2c_start(I2C1, MPU6050, false);
  i2c_send(I2C1, address);
}

int main(void) {
  clock_init();
  tick_init();
  uart_init();
  hardware_init();
  light_strip();
  draw_ramp();
  pass_through_card();
  program_flash();

  point_at(0x6B); /* PWR_MGMT_1 */
  i2c_send(I2C1, 0);
  i2c_stop(I2C1);
  for (int32_t told = 0;;) {
    delay_ms(20);
    uint8_t bytes[14] = {};
    point_at(0x3B); /* ACCEL_XOUT_H */
    i2c_read(I2C1, MPU6050, bytes, sizeof bytes);
    int32_t words[7], sum = 0;
    for (int at = 0; at < 7; at++) sum += words[at] = (int16_t)(bytes[2 * at] << 8 | bytes[2 * at + 1]);
    FTM2->C[0].V = (3 * SERVO_TICKS_MS + words[1] * SERVO_TICKS_MS / ONE_G) / 2;
    if (sum != told) uart_printf("x %ld y %ld z %ld turn %ld\n", words[0], words[1], words[2], words[6]);
    told = sum;
  }
}
