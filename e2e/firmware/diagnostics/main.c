/* Common mistakes, each beside its correction. At start-up PTD0 to PTD5 pick one from MISTAKES, and a high
 * PTD6 corrects it. The tests find the line to blame by its "blame" comment. */
#include "board.h"
#include "k10-flash.h"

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

static void (*const MISTAKES[])(void) = {
  watchdog, clock_gate, wild_pointer, sram_boundary, pll_not_started, receiver_off, timer_not_started,
  key_not_digital, flag_not_cleared, no_handler, gpio_not_muxed, uart_not_muxed, contention, nmi_pin, fast_bus,
  flash_collision, ftm_pending, baud_mismatch, main_stack, process_stack, uninitialized, rev2_reset_status,
  rev2_oscillator, rev2_power_modes, usb, fpu_enable, fpu_instruction, arm_mpu, conversion_not_started,
  busy_default_handler, time_out_not_started,
};

int main(void) {
  SIM->SCGC5 |= SIM_SCGC5_PORTD;
  PORTD->GPCLR = 0x7F << 16 | PORT_PCR_MUX(1);
  uint32_t pins = GPIOD->PDIR;
  corrected = pins & BIT(6);
  MISTAKES[pins & 0x3F]();
  return 0;
}
