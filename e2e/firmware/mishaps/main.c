/* A program for the debugger's tests, which set `mishap` and find their lines by the marks in the comments.
 * Built with EDITED, it is as if three lines had been added at the top, and a statement to `tally`. */
#include "board.h"
#ifdef EDITED
#line 9
#endif

typedef enum { NONE, NULL_CALL, SMASHED_RETURN, CALL_OF_NOTHING, CALL_OF_DATA } Mishap;

volatile Mishap mishap;
volatile uint32_t rounds, evens, total;
volatile int8_t offset = -2;
volatile float gain = 1.5f;
uint32_t noise[] = {0xBF00BF00, 0xDE00DE00};

static void count(uint32_t round) {
  rounds = round;              /* @count */
  if (round % 2 == 0) evens++; /* @even */
}

__attribute__((noipa)) void tally(uint32_t amount) {
  EXTRA_STATEMENT;
  total += amount;  /* @add */
  total ^= 0x5A;    /* @mix */
}

__attribute__((noipa)) void idle(void) {}

void (*volatile callback)(void) = idle;

__attribute__((noipa)) void notify(void) {
  callback(); /* @callback */
  total += gain > 2 ? offset : 1;
}

__attribute__((noipa)) void fill(volatile uint32_t *words, uint32_t length) {
  while (length--) *words++ = 0x41414141;
}

__attribute__((noipa)) void receive(uint32_t length) {
  volatile uint32_t buffer[2];
  fill(buffer, length);
} /* @return */

int main(void) {
  for (uint32_t round = 0;; round++) {
    count(round); /* @inlined */
    tally(round); /* @tally */
    if (mishap == NULL_CALL) callback = 0;
    if (mishap == CALL_OF_NOTHING) callback = (void (*)(void))0x30000001;
    if (mishap == CALL_OF_DATA) callback = (void (*)(void))((uint32_t)noise | 1);
    notify();                                 /* @notify */
    receive(mishap == SMASHED_RETURN ? 4 : 2); /* @receive */
  }
}
