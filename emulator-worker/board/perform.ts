// What each kind of input does to the board.
import type { Chip } from '../chip/chip';
import { writeCoreRegister } from '../cpu';
import type { Monitors } from '../diagnose';
import type { Attachments } from './attachments';
import type { Input, InputSchedule } from './inputs';
import { writeMemory } from './memory-access';

interface BoardParts {
  readonly chip: Chip;
  readonly attachments: Attachments;
  readonly monitors: Monitors;
  readonly schedule: InputSchedule;
  /** The input comes from within a run, so a reset must wait for the instruction or event to end. */
  readonly running: boolean;
}

export function performInput(
  input: Input,
  { chip, attachments, monitors, schedule, running }: BoardParts,
): void {
  switch (input.kind) {
    case 'pin':
      attachments.setPin(input.pin, input.value);
      break;
    case 'control':
      attachments.setControl(input.device, input.control, input.value);
      break;
    case 'wiring':
      attachments.rewire(input.wiring);
      break;
    case 'serial':
      return chip.uarts[input.uart].send(input.bytes);
    case 'console': {
      const { semihosting } = chip.core;
      return input.bytes ? semihosting.send(input.bytes) : semihosting.endInput();
    }
    case 'contents':
      return attachments.device(input.device).contents?.write(input.bytes);
    case 'memory':
      monitors.markWritten(input.address, input.bytes.length);
      return writeMemory(chip, input.address, input.bytes);
    case 'flash-records':
      chip.flash.records = input.bytes;
      return;
    case 'register':
      return writeCoreRegister(chip.core.state, input.name, input.value);
    case 'temperature':
      return chip.analog.setDieTemperature(input.celsius);
    case 'crystal':
      return chip.system.setCrystal(input.hz);
    case 'schedule':
      return schedule.add({ picoseconds: input.picoseconds, input: input.input });
    case 'reset':
    case 'power-cycle':
      return chip.resets[running ? 'request' : 'reset'](input.kind === 'reset' ? 'pin' : 'power-on');
  }
  // The level that a pin starts with is no edge.
  if (chip.kernel.scheduler.picoseconds === 0n)
    for (const net of chip.fabric.pins.nets.values()) net.clearHistory();
}
