name: sends a count, and sets the LEDs from a frame
firmware: can.elf
board: board.yaml
steps:
  - forbid-diagnostic: any
  - expect-can: 100#00000000
  - expect-can: { frame: 100#00000001, timeout: 260ms }
  - send-can: 200#05
  - wait-serial: Received 200#05
  - expect-device: { part-id: led1, reading: lit, value: true, timeout: 10ms }
  - expect-device: { part-id: led2, reading: lit, value: false }
  - expect-device: { part-id: led3, reading: lit, value: true }
