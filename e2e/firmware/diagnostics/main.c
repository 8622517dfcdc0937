/* Common mistakes, each beside its correction. At start-up PTD0 to PTD5 pick one from MISTAKES, and a high
 * PTD6 corrects it. The tests find the line to blame by its "blame" comment. */
#include "board.h"
#include "k10-analog.h"
#include "k10-can.h"
#include "k10-dma.h"
#include "k10-flash.h"
#include "k10-i2c.h"
#include "k10-spi.h"
#include "k10-storage.h"

#define REGISTER8(address)  (*(volatile uint8_t *)(address))
#define REGISTER32(address) (*(volatile uint32_t *)(address))
#define NOINIT              __attribute__((section(".noinit")))

static volatile bool corrected;
static volatile uint32_t sink, served;

static void clock_gate(void) {
  if (corrected) SIM->SCGC5 |= SIM_SCGC5_PORTC;
  PORTC->PCR[5] = PORT_PCR_MUX(1); /* blame clock_gate */
}

static void wild_pointer(void) {
  volatile uint32_t *volatile pointer = corrected ? &served : (uint32_t *)0x30000000;
  sink = *pointer; /* blame wild_pointer */
}

static void sram_boundary(void) {
  uint32_t address = corrected ? 0x1FFFFFFA : 0x1FFFFFFE;
  __asm__ volatile("str %0, [%0]" ::"r"(address) : "memory"); /* blame sram_boundary */
}

static void watchdog(void) {
  /* The settings of start-up must take effect first. */
  for (sink = 0; sink < 100; sink++) {}
  watchdog_unlock();
  WDOG->TOVALH = 0;
  WDOG->TOVALL = 100;
  WDOG->PRESC = 0;
  WDOG->STCTRLH = WDOG_STCTRLH_WDOGEN;
  for (;;) {
    for (sink = 0; sink < 10000; sink++) {}
    if (!corrected) continue;
    WDOG->REFRESH = WDOG_REFRESH_KEY1;
    WDOG->REFRESH = WDOG_REFRESH_KEY2;
  }
}

static void pll_not_started(void) {
  if (corrected) clock_init();
  while (!(MCG->S & MCG_S_LOCK)) {} /* blame pll_not_started */
}

/* Corrected, it waits for a byte that never comes, which is no mistake. */
static void receiver_off(void) {
  uart_init();
  tick_init();
  if (!corrected) UART0->C2 = UART_C2_TE;
  while (!(UART0->S1 & UART_S1_RDRF)) {} /* blame receiver_off */
}

/* Corrected, the wait is far longer than a second, but under way. It polls through the bit-band alias. */
static void timer_not_started(void) {
  SIM->SCGC6 |= SIM_SCGC6_PIT;
  PIT->MCR = 0;
  PIT->CHANNEL[1].LDVAL = ~0u;
  if (corrected) PIT->CHANNEL[1].TCTRL = PIT_TCTRL_TEN;
  while (!REGISTER32(0x42000000 + 32 * 0x3711C)) {} /* blame timer_not_started */
}

/* Corrected, it waits for a key. */
static void key_not_digital(void) {
  SIM->SCGC5 |= SIM_SCGC5_PORTE;
  if (corrected) PORTE->PCR[26] = PORT_PCR_MUX(1) | PORT_PCR_PE;
  while (!(GPIOE->PDIR & BIT(26))) {} /* blame key_not_digital */
}

static void start_timer(unsigned channel, uint32_t ticks) {
  SIM->SCGC6 |= SIM_SCGC6_PIT;
  PIT->MCR = 0;
  PIT->CHANNEL[channel].LDVAL = ticks - 1;
  PIT->CHANNEL[channel].TCTRL = PIT_TCTRL_TEN | PIT_TCTRL_TIE;
  nvic_enable(IRQ_PIT0 + channel);
}

void PIT0_IRQHandler(void) {
  if (corrected) PIT->CHANNEL[0].TFLG = PIT_TFLG_TIF;
  if (++served == 5000) nvic_disable(IRQ_PIT0);
}

/* The timer is so fast that its flag is set again before the corrected handler returns. */
static void flag_not_cleared(void) { start_timer(0, 4); }

static void no_handler(void) { start_timer(corrected ? 0 : 2, 1000); }

/* Corrected, the mux comes last, so that the pin never glitches. */
static void gpio_not_muxed(void) {
  SIM->SCGC5 |= SIM_SCGC5_PORTC;
  GPIOC->PSOR = BIT(5);
  GPIOC->PDDR = BIT(5); /* blame gpio_not_muxed */
  if (corrected) PORTC->PCR[5] = PORT_PCR_MUX(1);
}

static void uart_not_muxed(void) {
  uart_init();
  if (!corrected) PORTB->PCR[17] = 0;
  UART0->D = 'x';
}

/* The test holds PTC6 low. */
static void contention(void) {
  SIM->SCGC5 |= SIM_SCGC5_PORTC;
  PORTC->PCR[6] = PORT_PCR_MUX(1) | (corrected ? PORT_PCR_ODE : 0);
  GPIOC->PSOR = BIT(6);
  GPIOC->PDDR = BIT(6); /* blame contention */
}

void NMI_Handler(void) {
  SIM->SCGC5 |= SIM_SCGC5_PORTA;
  PORTA->PCR[4] = PORT_PCR_MUX(1);
}

/* The test pulls PTA4 low after a while. */
static void nmi_pin(void) {
  if (corrected) NMI_Handler();
}

static void fast_bus(void) {
  clock_init();
  if (!corrected) SIM->CLKDIV1 &= ~SIM_CLKDIV1_OUTDIV2(15); /* blame fast_bus */
}

static inline __attribute__((always_inline)) void run_command(void) {
  FTFL->FSTAT = FTFL_FSTAT_CCIF;
  while (!(FTFL->FSTAT & FTFL_FSTAT_CCIF)) {}
}

__attribute__((section(".ramfunc"), noinline, long_call)) static void run_command_from_ram(void) { run_command(); }

static void flash_collision(void) {
  FTFL->FCCOB[0] = FTFL_COMMAND(FTFL_PROGRAM_LONGWORD, 0x10000);
  FTFL->FCCOB[1] = 0;
  if (corrected) run_command_from_ram();
  else run_command();
}

static void ftm_pending(void) {
  SIM->SCGC6 |= SIM_SCGC6_FTM0;
  FTM0->MOD = 999;
  if (!corrected) FTM0->MODE = FTM_MODE_WPDIS | FTM_MODE_FTMEN;
  FTM0->SC = FTM_SC_CLKS(1);
  FTM0->MOD = 499; /* blame ftm_pending */
}

/* The test wires UART0's TX, PTB17, to UART3's RX, PTC16. */
static void baud_mismatch(void) {
  SIM->SCGC4 |= SIM_SCGC4_UART3;
  SIM->SCGC5 |= SIM_SCGC5_PORTC;
  uart_init();
  UART0->C4 = 0;
  PORTC->PCR[16] = PORT_PCR_MUX(3);
  UART3->BDL = UART0->BDL * (corrected ? 1 : 2);
  UART3->C2 = UART_C2_RE;
  UART0->D = 0xF0;
}

__attribute__((noinline)) static void recurse(unsigned depth) {
  volatile uint8_t frame[120];
  frame[0] = 0;
  if (depth > 0) recurse(depth - 1);
  sink = frame[0];
}

/* Pads the variables, so that the stack has something harmless to run into. */
NOINIT static volatile uint8_t samples[4096];

static void main_stack(void) {
  samples[0] = 0;
  recurse(corrected ? 100 : 230);
}

NOINIT static volatile uint64_t task_stack[64];

static void task(void) { recurse(corrected ? 2 : 4); }

static void process_stack(void) {
  __asm__ volatile("msr psp, %0\n msr control, %1\n isb\n blx %2\n 1: wfi\n b 1b"
                   ::"r"(task_stack + 64), "r"(2), "r"(task) : "memory");
}

NOINIT static volatile uint32_t boot_count;
typedef struct {
  uint8_t kind;
  uint64_t time;
  uint32_t flag : 1;
} Record;
NOINIT Record original, copy;

/* Neither the copy of the padding nor the bit field is a mistake. */
static void uninitialized(void) {
  original.kind = 1;
  original.time = 2;
  original.flag = corrected;
  __asm__ volatile("" ::: "memory");
  copy = original;
  if (corrected) boot_count = 0;
  sink = boot_count; /* blame uninitialized */
}

static void rev2_reset_status(void) {
  sink = REGISTER8(corrected ? 0x4007E001 : 0x4007F000); /* blame rev2_reset_status */
}

static void rev2_oscillator(void) {
  if (!corrected) REGISTER8(0x4006400C) = 0; /* blame rev2_oscillator */
}

static void rev2_power_modes(void) {
  REGISTER8(corrected ? 0x4007E002 : 0x4007E000) = 0x20; /* blame rev2_power_modes */
}

static void usb(void) {
  if (!corrected) sink = REGISTER8(0x40072000); /* blame usb */
}

static void fpu_enable(void) {
  if (!corrected) REGISTER32(0xE000ED88) = 0xF << 20; /* blame fpu_enable */
}

static void fpu_instruction(void) {
  if (!corrected) __asm__ volatile(".inst.w 0xEE300A20"); /* blame fpu_instruction */
}

static void arm_mpu(void) {
  REGISTER32(0xE000ED94) = !corrected; /* blame arm_mpu */
}

/* Built as a debug build would be. Corrected, it is a main loop that waits for an interrupt to give it work. */
__attribute__((optimize("O0"))) static void conversion_not_started(void) {
  SIM->SCGC6 |= SIM_SCGC6_ADC0;
  uint32_t flag = ADC_SC1_COCO, status;
  while (corrected && !(ADC0->SC1A & flag)) {
    if (served) ADC0->SC1A = ADC_SC1_ADCH(SLIDER1_CHANNEL);
  }
  do {
    status = ADC0->SC1A; /* blame conversion_not_started */
  } while ((status & flag) == 0);
}

static void counting_default_handler(void) {
  for (;;) sink++;
}

static void busy_default_handler(void) {
  static void (*vectors[128])(void) __attribute__((aligned(512)));
  for (unsigned vector = 0; vector < 128; vector++) vectors[vector] = counting_default_handler;
  if (corrected) vectors[16 + IRQ_PIT0] = PIT0_IRQHandler;
  SCB->VTOR = (uint32_t)vectors;
  start_timer(0, 1000);
}

/* A wait with a time-out. Corrected, the byte still cannot come, but the timer is under way. */
static void time_out_not_started(void) {
  uart_init();
  UART0->C2 = UART_C2_TE;
  SIM->SCGC6 |= SIM_SCGC6_PIT;
  PIT->MCR = 0;
  PIT->CHANNEL[1].LDVAL = ~0u;
  if (corrected) PIT->CHANNEL[1].TCTRL = PIT_TCTRL_TEN;
  while (!(UART0->S1 & UART_S1_RDRF) && !PIT->CHANNEL[1].TFLG) {} /* blame time_out_not_started */
}

static void byte_not_read(void) {
  uart_init();
  UART0->C1 = UART_C1_LOOPS;
  for (int count = 0; count < 3; count++) {
    uart_put('a');
    if (corrected) uart_get();
  }
}

static void byte_not_awaited(void) {
  uart_init();
  for (int count = 0; count < 4; count++) {
    while (corrected && !(UART0->S1 & UART_S1_TDRE)) {}
    UART0->D = 'a'; /* blame byte_not_awaited */
  }
}

static void wrong_parity(void) {
  enum { EVEN = 2, ODD = 3 };
  SIM->SCGC4 |= SIM_SCGC4_UART3;
  SIM->SCGC5 |= SIM_SCGC5_PORTC;
  uart_init();
  PORTC->PCR[16] = PORT_PCR_MUX(3);
  UART3->BDL = UART0->BDL;
  UART3->C4 = UART0->C4;
  UART0->C1 = EVEN;
  UART3->C1 = corrected ? EVEN : ODD;
  UART3->C2 = UART_C2_RE;
  UART0->D = 'a';
}

static void call(uint8_t address) {
  i2c_start(I2C0, address, false);
  i2c_stop(I2C0);
}

/* The test attaches a thermometer at 0x48. */
static void wrong_address(void) {
  i2c0_init();
  for (int count = 0; count < 10; count++) call(corrected ? 0x48 : 0x24);
}

/* Corrected, it scans an empty bus over and over, which is no mistake. */
static void no_pull_up(void) {
  i2c0_init();
  if (!corrected) PORTB->PCR[2] = PORTB->PCR[3] = PORT_PCR_MUX(2) | PORT_PCR_ODE;
  for (int count = 0; count < 5 * 128; count++) call(count % 128);
}

static void no_open_drain(void) {
  i2c0_init();
  if (!corrected) PORTB->PCR[2] = PORTB->PCR[3] = PORT_PCR_MUX(2);
  call(0x48);
}

static void convert_by_dma(bool routed, bool started) {
  SIM->SCGC6 |= SIM_SCGC6_ADC0 | SIM_SCGC6_DMAMUX;
  ADC0->SC2 = ADC_SC2_DMAEN;
  ADC0->SC1A = ADC_SC1_ADCH(SLIDER1_CHANNEL);
  /* The request stands for a while before its channel is ready, which is no mistake. */
  for (sink = 0; sink < 100000; sink++) {}
  DMA->TCD[5] = (DMA_Descriptor){.SADDR = &ADC0->RA, .DADDR = &sink, .NBYTES = 1, .CITER = 1, .BITER = 1};
  if (routed) DMAMUX->CHCFG[5] = DMAMUX_CHCFG_ENBL | DMAMUX_SOURCE_ADC0;
  if (started) DMA->SERQ = 5;
}

static void request_not_routed(void) { convert_by_dma(corrected, true); }

static void channel_not_started(void) { convert_by_dma(true, corrected); }

/* Corrected, it spends a long time with interrupts masked, but gets on. */
static void left_masked(void) {
  interrupts_disable();
  start_timer(0, 1000);
  for (sink = 0; sink < 1000000; sink++) {}
  if (corrected) interrupts_enable();
  while (!served) {} /* blame left_masked */
  nvic_disable(IRQ_PIT0);
}

/* Corrected, it is an idle loop. */
static void failed_assertion(void) {
  if (corrected) {
    for (;;) {}
  }
  interrupts_disable();
  for (;;) {}
}

void PIT3_IRQHandler(void) {
  nvic_disable(IRQ_PIT3);
  start_timer(0, 5000000);
  while (!served) {}
}

static void wait_in_handler(void) {
  if (corrected) nvic_set_priority(IRQ_PIT3, 1);
  start_timer(3, 1000);
}

static void program(uint8_t command, uint32_t word) {
  FTFL->FCCOB[0] = FTFL_COMMAND(command, 0x60000);
  FTFL->FCCOB[1] = word;
  run_command_from_ram();
}

static void no_such_command(void) { program(corrected ? FTFL_PROGRAM_LONGWORD : 0x07, 1); }

static void protected_flash(void) {
  FTFL->FPROT = corrected ? ~BIT(23) : ~BIT(24);
  program(FTFL_PROGRAM_LONGWORD, 1);
}

static void not_erased(void) {
  program(FTFL_PROGRAM_LONGWORD, 1);
  if (corrected) program(FTFL_ERASE_SECTOR, 0);
  program(FTFL_PROGRAM_LONGWORD, 2);
}

/* Corrected, it collects each result while the next conversion runs, which is no mistake. */
static void early_result(void) {
  SIM->SCGC6 |= SIM_SCGC6_ADC0;
  ADC0->SC1A = ADC_SC1_ADCH(SLIDER1_CHANNEL);
  while (corrected && !(ADC0->SC1A & ADC_SC1_COCO)) {}
  ADC0->SC1A = ADC_SC1_ADCH(SLIDER2_CHANNEL);
  sink = ADC0->RA; /* blame early_result */
}

static void calibration_on_trigger(void) {
  SIM->SCGC6 |= SIM_SCGC6_ADC0;
  if (!corrected) ADC0->SC2 = ADC_SC2_ADTRG;
  ADC0->SC3 = ADC_SC3_CAL; /* blame calibration_on_trigger */
}

/* Corrected, it takes only a pin of JTAG, and gives SWD_DIO back at once. */
static void swd_as_gpio(void) {
  SIM->SCGC5 |= SIM_SCGC5_PORTA;
  PORTA->PCR[1] = PORT_PCR_MUX(1);
  PORTA->PCR[3] = PORT_PCR_MUX(1); /* blame swd_as_gpio */
  if (corrected) PORTA->PCR[3] = PORT_PCR_MUX(7);
}

static void lone_semihosting(void) {
  bool attached = REGISTER32(0xE000EDF0) & 1;
  if (attached || !corrected) semihosting_print("hello\n");
}

static void spi_init(void) {
  SIM->SCGC6 |= SIM_SCGC6_SPI0;
  SIM->SCGC5 |= SIM_SCGC5_PORTA;
  PORTA->PCR[15] = PORTA->PCR[16] = PORTA->PCR[17] = PORT_PCR_MUX(2);
  SPI0->CTAR[0] = SPI_CTAR_FMSZ(7) | SPI_CTAR_BR(6);
  SPI0->MCR = SPI_MCR_MSTR;
}

/* Corrected, it still lets the RX FIFO overflow while it only sends. */
static void stale_frames(void) {
  enum { CLR_RXF = BIT(10) };
  spi_init();
  for (int count = 0; count < 8; count++) {
    SPI0->PUSHR = count;
    while (!(SPI0->SR & SPI_SR_TCF)) {}
    SPI0->SR = SPI_SR_TCF;
  }
  if (corrected) SPI0->MCR |= CLR_RXF;
  SPI0->SR = SPI_SR_RFDF;
  for (int count = 0; count < 2; count++) sink = spi_exchange(SPI0, 0);
}

static void frames_not_awaited(void) {
  spi_init();
  for (int count = 0; count < 8; count++) {
    SPI0->SR = SPI_SR_TFFF;
    while (corrected && !(SPI0->SR & SPI_SR_TFFF)) {}
    SPI0->PUSHR = count; /* blame frames_not_awaited */
  }
}

/* The test joins TX to RX, as a transceiver does. Corrected, it loops back. */
static void lone_can_node(void) {
  enum { LPB = BIT(12) };
  SIM->SCGC5 |= SIM_SCGC5_PORTA;
  SIM->SCGC6 |= SIM_SCGC6_FLEXCAN0;
  PORTA->PCR[12] = PORTA->PCR[13] = PORT_PCR_MUX(2);
  CAN0->CTRL1 = CAN_CTRL1_CLKSRC;
  CAN0->MCR &= ~CAN_MCR_MDIS;
  while (!(CAN0->MCR & CAN_MCR_FRZACK)) {}
  CAN0->CTRL1 |= CAN_CTRL1_PRESDIV(63) | CAN_CTRL1_PROPSEG(6) | CAN_CTRL1_PSEG1(3) | CAN_CTRL1_PSEG2(3);
  if (corrected) CAN0->CTRL1 |= LPB;
  CAN0->MCR &= ~CAN_MCR_HALT;
  CAN0->MB[0].CS = CAN_CS_TX_ONCE;
}

static void card_command(uint32_t index, uint32_t flags) {
  SDHC->IRQSTAT = ~0u;
  SDHC->XFERTYP = SDHC_XFERTYP_CMDINX(index) | SDHC_XFERTYP_RSPTYP(2) | flags;
  while (!(SDHC->IRQSTAT & (SDHC_IRQSTAT_CC | SDHC_IRQSTAT_ERRORS))) {}
}

/* The answer to ACMD41 has ones in place of a CRC. */
static void response_has_no_crc(void) {
  SIM->SCGC3 |= SIM_SCGC3_SDHC;
  SIM->SCGC5 |= SIM_SCGC5_PORTE;
  PORTE->GPCLR = 0x3F << 16 | PORT_PCR_MUX(4);
  SDHC->SYSCTL |= SDHC_SYSCTL_INITA;
  while (SDHC->SYSCTL & SDHC_SYSCTL_INITA) {}
  card_command(55, SDHC_XFERTYP_CCCEN);
  card_command(41, corrected ? 0 : SDHC_XFERTYP_CCCEN);
}

/* The test gives a clock of 32768 Hz. */
static void monitor_out_of_range(void) {
  enum { CME = BIT(5) };
  MCG->C2 = MCG_C2_RANGE(corrected ? 0 : 1);
  MCG->C1 = MCG_C1_CLKS(2);
  while ((MCG->S & MCG_S_CLKST_MASK) != MCG_S_CLKST(2)) {}
  MCG->C6 = CME;
}

static void ewm_not_serviced(void) {
  enum { CTRL = 0x40061000, SERV, GATE = BIT(1) };
  SIM->SCGC4 |= GATE;
  REGISTER8(CTRL) = 1;
  for (;;) {
    for (sink = 0; sink < 10000; sink++) {}
    if (!corrected) continue;
    REGISTER8(SERV) = 0xB4;
    REGISTER8(SERV) = 0x2C;
  }
}

/* Corrected, it still starts the counter before it sets the time. */
static void time_not_set(void) {
  enum { TSR = 0x4003D000, SR = 0x4003D014, TCE = BIT(4), GATE = BIT(29) };
  SIM->SCGC6 |= GATE;
  REGISTER32(SR) = TCE;
  if (corrected) {
    REGISTER32(SR) = 0;
    REGISTER32(TSR) = 0;
    REGISTER32(SR) = TCE;
  }
}

/* It runs on mask rev 2. */
static void count_not_latched(void) {
  SIM->SCGC5 |= SIM_SCGC5_LPTIMER;
  LPTMR0->PSR = LPTMR_PSR_PCS(1) | LPTMR_PSR_PBYP;
  LPTMR0->CMR = 0xFFFF;
  LPTMR0->CSR = LPTMR_CSR_TEN;
  if (corrected) {
    do LPTMR0->CNR = 0;
    while (!LPTMR0->CNR);
  }
  while (!LPTMR0->CNR) {}
}

static void (*const MISTAKES[])(void) = {
  watchdog, clock_gate, wild_pointer, sram_boundary, pll_not_started, receiver_off, timer_not_started,
  key_not_digital, flag_not_cleared, no_handler, gpio_not_muxed, uart_not_muxed, contention, nmi_pin, fast_bus,
  flash_collision, ftm_pending, baud_mismatch, main_stack, process_stack, uninitialized, rev2_reset_status,
  rev2_oscillator, rev2_power_modes, usb, fpu_enable, fpu_instruction, arm_mpu, conversion_not_started,
  busy_default_handler, time_out_not_started, byte_not_read, byte_not_awaited, wrong_parity, wrong_address,
  no_pull_up, no_open_drain, request_not_routed, channel_not_started, left_masked, failed_assertion, wait_in_handler,
  no_such_command, protected_flash, not_erased, early_result, calibration_on_trigger, swd_as_gpio, lone_semihosting,
  stale_frames, frames_not_awaited, lone_can_node, response_has_no_crc, monitor_out_of_range, ewm_not_serviced,
  time_not_set, count_not_latched,
};

int main(void) {
  SIM->SCGC5 |= SIM_SCGC5_PORTD;
  PORTD->GPCLR = 0x7F << 16 | PORT_PCR_MUX(1);
  uint32_t pins = GPIOD->PDIR;
  corrected = pins & BIT(6);
  MISTAKES[pins & 0x3F]();
  return 0;
}
