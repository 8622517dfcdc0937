version: 1
devices:
  - { id: motion, type: mpu6050, pins: { scl: PTC10, sda: PTC11 } }
  - { id: arm, type: servo, pins: { pin: PTB18 } }
  - { id: strip, type: ws2812, pins: { din: PTC6 }, count: 4 }
  - { id: flash, type: w25q, pins: { cs: PTE4, sck: PTE2, mosi: PTE1, miso: PTE3 } }
  - { id: display, type: ssd1306-spi, pins: { cs: PTE0, sck: PTE2, mosi: PTE1, dc: PTE5 } }
  - { id: card, type: sd-card-spi, pins: { cs: PTD11, sck: PTD12, mosi: PTD13, miso: PTD14 }, size: 4MiB }
