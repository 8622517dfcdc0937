// Wires and buses between boards. Each board has its own kernel, so a change crosses as a timed message.
import { BoardError } from '../board';
import { quoted } from '../board/errors';
import { type Context, type Level, type Net, SECOND, Strength } from '../kernel';
import { DOMINANT, RECESSIVE } from '../protocols/can';
import type { Board, LinkOptions } from './api';
import { Member } from './member';
import { warnOfUnknownOptions } from './warnings';

const DELAY_RANGE = { min: 1e-9, max: 1 };
const STRENGTHS = [Strength.Pull, Strength.Resistor, Strength.Output, Strength.Source];

/** What one end puts on a wire. */
interface Drive {
  readonly from: number;
  readonly volts: number;
  readonly strength: number;
}

/** Two wires on one pin would each take the other's stand-ins for real drivers. */
const wired = new WeakSet<Net>();

/** Puts the boards on one clock. Returns the delay in picoseconds. */
function joinBoards(members: readonly Member[], options: LinkOptions, usual: number): bigint {
  warnOfUnknownOptions(options, { delay: true }, 'a link');
  const { delay = usual } = options;
  if (new Set(members).size < 2) throw new BoardError('A link needs at least two different boards.');
  if (!(delay >= DELAY_RANGE.min && delay <= DELAY_RANGE.max))
    throw new BoardError(`A link's delay must be from 1 ns to 1 s, not ${quoted(delay)} s.`);
  const picoseconds = Math.round(delay * SECOND);
  members[0].lockstep.join(members, picoseconds);
  return BigInt(picoseconds);
}

/** Returns the function that posts a message to the board, to arrive at a given time. */
function openInbox<Message>(
  { board }: Member,
  context: Context,
  arrive: (message: Message) => void,
): (due: bigint, message: Message) => void {
  const inbox = context.keep(() => ({ queue: [] as { due: bigint; message: Message }[] }));
  const awaitFirst = (): void => {
    if (inbox.queue.length > 0) timer.after(Number(inbox.queue[0].due - board.picoseconds));
  };
  const timer = context.timer('arrival', () => {
    const [{ message }] = inbox.queue.splice(0, 1);
    awaitFirst();
    arrive(message);
  });
  return (due, message) => {
    const index = inbox.queue.findLastIndex((other) => other.due <= due) + 1;
    inbox.queue.splice(index, 0, { due, message });
    if (index === 0) awaitFirst();
  };
}

/** Each end has a stand-in for every other, which drives as the strongest drivers there do. */
export function wire(
  ends: readonly { readonly board: Board; readonly pin: string }[],
  options: LinkOptions = {},
): void {
  const members = ends.map(({ board }) => Member.of(board));
  const nets = ends.map(({ pin }, index) => members[index].board.net(pin));
  const taken = nets.find((net, index) => wired.has(net) || nets.indexOf(net) < index);
  if (taken) throw new BoardError(`${taken.name} is on a wire already. Give all of a wire's ends at once.`);
  const lag = joinBoards(members, options, 1e-6);
  const sides = members.map((member, index) => {
    const [net, context] = [nets[index], member.add('wire')];
    wired.add(net);
    const standIns = nets.map(({ name }, from) =>
      from === index
        ? []
        : STRENGTHS.map((strength) => context.driver(net, strength, `${name} of another board`)),
    );
    const post = openInbox(member, context, ({ from, volts, strength }: Drive) => {
      // Make before break, so that no glitch comes between.
      standIns[from].find((driver) => driver.strength === strength)?.driveVolts(volts);
      for (const driver of standIns[from]) if (driver.strength !== strength) driver.drive(null);
    });
    return { member, net, context, post, standIns: standIns.flat() };
  });
  sides.forEach(({ member, net, context, standIns }, from) => {
    const sent = context.keep(() => ({ volts: 0, strength: 0 }));
    const send = (): void => {
      const drive = net.driveWithout(standIns);
      if (drive.volts === sent.volts && drive.strength === sent.strength) return;
      Object.assign(sent, drive);
      const due = member.board.picoseconds + lag;
      for (const side of sides) if (side.net !== net) side.post(due, { from, ...drive });
    };
    context.watcher(net, send).enable();
    context.own(net.changed.on(send));
    send();
  });
}

export function canBus(
  nodes: readonly { readonly board: Board; readonly tx: string; readonly rx: string }[],
  options: LinkOptions = {},
): void {
  const members = nodes.map(({ board }) => Member.of(board));
  const pins = nodes.map(({ tx, rx }, index) => [tx, rx].map((pin) => members[index].board.net(pin)));
  const lag = joinBoards(members, options, 200e-9);
  const transceivers = members.map((member, index) => {
    const [[tx, rx], context] = [pins[index], member.add('CAN transceiver')];
    const heard = context.keep(() => ({ levels: members.map((): Level => RECESSIVE) }));
    const output = context.driver(rx, Strength.Output);
    output.drive(RECESSIVE);
    context.driver(tx, Strength.Resistor).drive(RECESSIVE);
    const hear = ({ from, level }: { from: number; level: Level }): void => {
      heard.levels[from] = level;
      output.drive(heard.levels.includes(DOMINANT) ? DOMINANT : RECESSIVE);
    };
    return { member, tx, context, hear, post: openInbox(member, context, hear) };
  });
  transceivers.forEach(({ member, tx, context, hear }, from) => {
    const send = (level: Level): void => {
      const due = member.board.picoseconds + lag;
      transceivers.forEach(({ post }, to) => to !== from && post(due, { from, level }));
      hear({ from, level });
    };
    context.watcher(tx, send).enable();
    if (tx.level === DOMINANT) send(DOMINANT);
  });
}
