/* Each control on board.yaml moves an indicator.
 *
 * The switch, by way of the wire, picks the lamp's colour. The knob sets a number from 0 to 20, which the digits and
 * the servo show, and a press makes it 10 again. The pad sounds the buzzer. The key's edges are counted and printed. */
#include "board.h"
#include "k10-timers.h"
#include "k10-touch-sound.h"

/* Port E */
#define SWITCH   BIT(0)
#define KEY      BIT(1)
#define KNOB     BIT(2)
#define WIRE_OUT BIT(3)
#define WIRE_IN  BIT(4)

#define ELECTRODE      7
#define CMT_MSC_BASE   BIT(3)
#define LAMP_PERIOD    5000
#define SERVO_TICKS_MS (BUS_HZ / 16 / 1000)
#define KEY_QUIET_MS   20

static const uint8_t SHAPES[] = {0x3F, 0x06, 0x5B, 0x4F, 0x66, 0x6D, 0x7D, 0x07, 0x7F, 0x6F};
static const uint8_t PERCENT[2][3] = {{0, 50, 100}, {100, 25, 0}};

static volatile uint32_t key_edges, key_moved_ms;

void PORTE_IRQHandler(void) {
  PORTE->ISFR = KEY;
  key_edges++;
  key_moved_ms = uptime_ms();
}

static void pwm_init(FTM_Type *ftm, unsigned channels, uint32_t period, uint32_t prescale) {
  ftm->MOD = period - 1;
  while (channels--) ftm->C[channels].SC = FTM_CnSC_MSB | FTM_CnSC_ELSB;
  ftm->SC = FTM_SC_CLKS(1) | FTM_SC_PS(prescale);
}

static void hardware_init(void) {
  SIM->SCGC5 |= SIM_SCGC5_PORTA | SIM_SCGC5_PORTB | SIM_SCGC5_PORTC | SIM_SCGC5_PORTD | SIM_SCGC5_PORTE;
  SIM->SCGC5 |= SIM_SCGC5_TSI;
  SIM->SCGC6 |= SIM_SCGC6_FTM0 | SIM_SCGC6_FTM1;
  SIM->SCGC3 |= SIM_SCGC3_FTM2;
  SIM->SCGC4 |= SIM_SCGC4_CMT;

  for (unsigned pin = 0; pin <= 4; pin++) PORTE->PCR[pin] = PORT_PCR_MUX(1);
  PORTE->PCR[1] |= PORT_PCR_IRQC_EITHER;
  GPIOE->PDDR = WIRE_OUT;
  nvic_enable(IRQ_PORTE);

  pwm_init(FTM0, 3, LAMP_PERIOD, 0);
  for (unsigned pin = 1; pin <= 3; pin++) PORTC->PCR[pin] = PORT_PCR_MUX(4);
  pwm_init(FTM2, 1, 20 * SERVO_TICKS_MS, 4);
  PORTB->PCR[18] = PORT_PCR_MUX(3);

  PORTA->PCR[8] = PORTA->PCR[9] = PORT_PCR_MUX(6);
  FTM1->MOD = 0xFFFF;
  FTM1->MODE = FTM_MODE_WPDIS | FTM_MODE_FTMEN;
  FTM1->QDCTRL = FTM_QDCTRL_QUADEN;

  GPIOD->PDDR = 0x7F03;
  for (unsigned pin = 0; pin < 16; pin++)
    if (GPIOD->PDDR & BIT(pin)) PORTD->PCR[pin] = PORT_PCR_MUX(1);

  /* 24 counts for each picofarad. */
  TSI0->SCANC = TSI_SCANC_REFCHRG(11) | TSI_SCANC_CAPTRM(5) | TSI_SCANC_EXTCHRG(15) | TSI_SCANC_DELVOL(7) |
                TSI_SCANC_SMOD(24) | TSI_SCANC_AMCLKDIV;
  TSI0->PEN = BIT(ELECTRODE);
  TSI0->GENCS = TSI_GENCS_NSCN(31) | TSI_GENCS_STM | TSI_GENCS_TSIEN;

  /* A mark and a space of 250 counts each, at an eighth of 5 MHz: 1250 Hz. */
  PORTD->PCR[7] = PORT_PCR_MUX(2);
  CMT->PPS = 10 - 1;
  CMT->CMD2 = 250 - 1;
  CMT->CMD4 = 250;
  CMT->OC = CMT_OC_IROPEN | CMT_OC_CMTPOL;
}

int main(void) {
  clock_init();
  tick_init();
  uart_init();
  hardware_init();

  uint16_t middle = 0;
  for (unsigned digit = 0;; digit ^= 1) {
    GPIOE->PDOR = GPIOE->PDIR & SWITCH ? WIRE_OUT : 0;
    for (unsigned color = 0; color < 3; color++)
      FTM0->C[color].V = PERCENT[(GPIOE->PDIR & WIRE_IN) != 0][color] * (LAMP_PERIOD / 100);

    if (!(GPIOE->PDIR & KNOB)) middle = FTM1->CNT;
    unsigned number = (10u + (int16_t)(FTM1->CNT - middle) / 4) % 21;
    GPIOD->PDOR = SHAPES[digit ? number % 10 : number / 10] << 8 | BIT(!digit);
    FTM2->C[0].V = SERVO_TICKS_MS + number * SERVO_TICKS_MS / 20;

    CMT->MSC = CMT_MSC_BASE | (TSI0->CNTR[ELECTRODE] > 540 ? CMT_MSC_MCGEN : 0);

    if (key_edges && uptime_ms() - key_moved_ms > KEY_QUIET_MS) {
      uart_printf("%s after %lu edges\n", GPIOE->PDIR & KEY ? "up" : "down", key_edges);
      key_edges = 0;
    }
    delay_ms(2);
  }
}
