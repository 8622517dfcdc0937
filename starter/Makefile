# Needs arm-none-eabi-gcc, and k10board for all but the first target.
CC       = arm-none-eabi-gcc
# The one on the PATH, or else the one that this project has installed.
K10BOARD = $(if $(shell command -v k10board),k10board,npx --no -- k10board)
CFLAGS   = -mcpu=cortex-m4 -mthumb -O2 -g -Wall -Wextra -ffreestanding -ffunction-sections -fdata-sections
LDFLAGS  = -nostdlib -T k10.ld -Wl,--gc-sections,--nmagic
LDLIBS   = -lgcc

build/app.elf: $(wildcard *.c *.h) k10.ld Makefile
	mkdir -p build
	$(CC) $(CFLAGS) $(LDFLAGS) $(filter %.c,$^) $(LDLIBS) -o $@

run: build/app.elf
	$(K10BOARD) run $<

test: build/app.elf
	$(K10BOARD) test scenario.yaml

gdb: build/app.elf
	$(K10BOARD) gdb $<

clean:
	rm -rf build

.PHONY: run test gdb clean
