version: 1
devices:
  - { id: link, type: wire, pins: { a: PTB17, b: PTC16 } }
