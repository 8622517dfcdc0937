version: 1
devices:
  - { id: speaker, type: speaker, pins: { bclk: PTE12, lrclk: PTE11, data: PTE10 } }
  - { id: pad, type: touch-pad, pins: { pin: PTB2 } }
