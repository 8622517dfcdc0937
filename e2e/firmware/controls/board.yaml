version: 1
devices:
  - { id: mode, type: switch, pins: { pin: PTE0 }, pull: true }
  - { id: link, type: wire, pins: { a: PTE3, b: PTE4 } }
  - { id: lamp, type: rgb-led, pins: { red: PTC1, green: PTC2, blue: PTC3 } }
  - { id: knob, type: rotary-encoder, pins: { a: PTA8, b: PTA9, button: PTE2 } }
  - id: number
    type: seven-segment
    pins: { a: PTD8, b: PTD9, c: PTD10, d: PTD11, e: PTD12, f: PTD13, g: PTD14, digit1: PTD0, digit2: PTD1 }
  - { id: arm, type: servo, pins: { pin: PTB18 } }
  - { id: pad, type: touch-pad, pins: { pin: PTB2 } }
  - { id: beeper, type: buzzer, pins: { pin: PTD7 } }
  - { id: key, type: button, pins: { pin: PTE1 }, pull: true, bounce: 5 }
