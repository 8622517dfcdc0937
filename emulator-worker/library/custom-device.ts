import { BoardError } from '../board';
import { checkPinValue } from '../board/attachments';
import { toPicoseconds } from '../board/inputs';
import { type Driver, Strength } from '../kernel';
import type { DeviceKit, PinValue } from './api';
import type { Member } from './member';

function put(driver: Driver, given: PinValue): void {
  const value = checkPinValue(given);
  if (typeof value === 'object') driver.driveVolts(value.volts);
  else driver.drive(value === 'z' ? null : value);
}

export function attachDevice<Device>(member: Member, build: (kit: DeviceKit) => Device): Device {
  member.lockstep.refuseListener('attach a device');
  const context = member.add('custom device');
  let building = true;
  let timers = 0;
  const checkBuilding = (what: string): void => {
    if (!building) throw new BoardError(`A device must make its ${what} while it is being attached.`);
  };
  const kit: DeviceKit = {
    pin(name, onEdge) {
      checkBuilding('pins');
      const net = member.board.net(name);
      const output = context.driver(net, Strength.Output);
      const resistor = context.driver(net, Strength.Resistor);
      if (onEdge) {
        const listener = member.guard(onEdge);
        // Its own first drives must not call a device that is only half made.
        context.watcher(net, (level) => building || listener(level)).enable();
      }
      return {
        get level() {
          return net.level;
        },
        get volts() {
          return net.volts;
        },
        drive: (value) => put(output, value),
        pull: (value) => put(resistor, value),
      };
    },
    timer(fire) {
      checkBuilding('timers');
      const timer = context.timer(`timer ${timers++}`, member.guard(fire));
      return {
        start: (seconds) => timer.after(Number(toPicoseconds(seconds))),
        cancel: () => timer.cancel(),
      };
    },
    state(initial) {
      checkBuilding('state');
      return context.keep(() => structuredClone(initial));
    },
  };
  try {
    return build(kit);
  } catch (error) {
    context.dispose();
    member.additions--;
    throw error;
  } finally {
    building = false;
  }
}
