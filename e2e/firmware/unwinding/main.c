/* Code whose debug data or symbols mislead a debugger that looks for callers. */
#include "board.h"

volatile uint32_t sink;

__attribute__((noipa)) void leaf(void) { sink++; }

/* It saves LR, so it returns with a stale one. */
__attribute__((noipa)) void branch(void) {
  leaf();
  sink++;
}

/* The debug data says nothing of the push. */
__attribute__((naked, noipa)) void pushes_unannounced(void) {
  __asm__("push {r3, lr}\n bl branch\n nop\n pop {r3, lr}\n bx lr");
}

void silent_epilogue(void), calls_silent_epilogue(void), runs_into_label(void), leaves_early(uint32_t how);

#define FUNCTION(name) ".global " #name "\n .thumb_func\n" #name ":\n"
#define END(name)      ".size " #name ", . - " #name "\n"

/* As older GCC writes it: a frame pointer, and debug data that stops at the end of the prologue. */
#define FRAMED(name, call)                                                                        \
  FUNCTION(name) ".cfi_startproc\n push {r7, lr}\n .cfi_def_cfa_offset 8\n .cfi_offset 7, -8\n"   \
  ".cfi_offset 14, -4\n sub sp, #8\n .cfi_def_cfa_offset 16\n add r7, sp, #0\n"                   \
  ".cfi_def_cfa_register 7\n bl " #call "\n adds r7, #8\n mov sp, r7\n pop {r7, lr}\n bx lr\n"    \
  ".cfi_endproc\n" END(name)

__asm__(".section .text.misleading\n .syntax unified\n"
        FRAMED(silent_epilogue, leaf)
        FRAMED(calls_silent_epilogue, silent_epilogue)

        /* As in the start-up code of IAR and Keil: a label is a function symbol with no size. */
        FUNCTION(runs_into_label) "push {r4, lr}\n bl branch\n"
        FUNCTION(label) "nop\n pop {r4, pc}\n"

        /* The shortest way to the frameless return runs through a call that never comes back. */
        FUNCTION(leaves_early) "cbnz r0, 1f\n push {r4, lr}\n bl never_returns\n 2: nop\n bx lr\n"
        "1: nop\n nop\n nop\n nop\n b 2b\n" END(leaves_early)
        FUNCTION(never_returns) "b .\n" END(never_returns));

/* It leaves return addresses below the stack pointer and above it, for a wrong guess to find. */
__attribute__((noipa)) void run_all(void) {
  pushes_unannounced();
  calls_silent_epilogue();
  runs_into_label();
  leaves_early(1);
  sink++;
}

int main(void) {
  run_all();
  return 0;
}
