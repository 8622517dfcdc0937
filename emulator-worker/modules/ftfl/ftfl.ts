// Chapter 28, FTFL: the registers, and the launch and suspension of operations.
import {
  type Context,
  HERE,
  hex,
  type InterruptLine,
  MICROSECOND,
  type Timer,
  writeBytes,
} from '../../kernel';
import { FTFL_LAYOUT } from '../layouts/ftfl.generated';
import { BusPort, type FlashCache } from './bus-port';
import { commandName, ERASE_SECTOR, eraseEverything, type FlashSystem, planCommand } from './commands';
import {
  Busy,
  CONFIG_FIELD,
  FlashArray,
  type FlashMemories,
  type FtflRegisters,
  type Span,
} from './flash-array';
import { type EepromWrite, FlexRam } from './flex-ram';
import { certain, CommandObject, type Plan, Refusal } from './operation';
import { ProgrammerPort } from './programmer-port';
import { Security, SHIPPING_FSEC } from './security';
import { Swap } from './swap';
import { TIMES } from './timing';

/** What the SIM's FCFG registers repeat. */
export interface FlashConfiguration {
  readonly partitionCode: number;
  readonly eepromSizeCode: number;
  readonly swapped: boolean;
}

export interface FtflWiring {
  readonly memories: FlashMemories;
  readonly commandIrq: InterruptLine;
  readonly collisionIrq: InterruptLine;
  /** True in the very-low-power modes. */
  lowPower(): boolean;
  /** While on, the core's reads of program flash must come through `busPort`. */
  watchReads(on: boolean): void;
  readonly cache: FlashCache;
  configured(configuration: FlashConfiguration): void;
}

type Job = 'command' | 'mass erase' | EepromWrite;

const LOW_POWER = new Refusal('flash cannot be changed in a very-low-power mode. Go back to RUN first');
const EARLIER_ERROR = 'an earlier error still stands. Write 1 to ACCERR and FPVIOL first';

export class Ftfl {
  readonly busPort: BusPort;
  readonly programmerPort: ProgrammerPort;
  private readonly registers: FtflRegisters;
  private readonly system: FlashSystem;
  private readonly command: CommandObject;
  private readonly timer: Timer;
  private readonly state;

  constructor(
    private readonly context: Context,
    private readonly wiring: FtflWiring,
  ) {
    const registers = (this.registers = context.bank(FTFL_LAYOUT).registers);
    const array = new FlashArray(context, registers, wiring.memories);
    this.system = {
      array,
      flexRam: new FlexRam(context, registers, array),
      security: new Security(context, registers, wiring.memories.programFlash),
      swap: new Swap(context, array),
    };
    this.busPort = new BusPort(context, this.system, wiring.cache, {
      busyBlocks: () => this.state.busy,
      describeJob: () => this.describeJob(),
      flagCollision: () => {
        registers.FSTAT.RDCOLERR = 1;
        this.request();
      },
      writeFlexRam: (address, write) => this.writeFlexRam(address, write),
    });
    this.programmerPort = new ProgrammerPort(registers, this.system, {
      launchCommand: () => this.launchCommand(),
      writeFlexRam: (write) => this.writeFlexRam(write.offset, write),
      requestMassErase: () => this.requestMassErase(),
    });
    this.command = new CommandObject(registers.FCCOBn);
    this.timer = context.timer('operation', () => this.finishStep());
    this.state = context.keep(() => ({
      job: null as Job | null,
      busy: Busy.none as number,
      /** Microseconds of work left, the present step's included. */
      remaining: 0,
    }));
    this.declareRegisters();
    context.onReset(() => {
      this.system.swap.determine();
      this.system.security.loadConfiguration();
      this.system.flexRam.load();
      registers.FCNFG.PFLSH = Number(!array.hasFlexMemory);
      registers.FCNFG.SWAP = Number(this.system.swap.swapped);
      this.rest();
    });
  }

  /** What is kept without power outside the address space: both IFRs, the EEPROM, and 1 if the blocks are swapped. */
  get records(): Uint8Array {
    const { firstIfr, secondIfr, eeprom } = this.system.array.hidden;
    return Uint8Array.of(...firstIfr, ...secondIfr, ...eeprom, Number(this.system.swap.swapped));
  }

  /** They take effect at the next reset. */
  set records(bytes: Uint8Array) {
    if (bytes.length !== this.records.length) throw new RangeError('The flash records are of another part.');
    const { firstIfr, secondIfr, eeprom } = this.system.array.hidden;
    let at = 0;
    for (const row of [firstIfr, secondIfr, eeprom]) row.set(bytes.subarray(at, (at += row.length)));
    this.system.swap.swapped = bytes[at] === 1;
  }

  enterStop(): void {
    if (this.state.job !== null)
      this.context.notModelled(
        'waiting for the end of a command before a stop mode',
        'Wait for FSTAT[CCIF] before stopping',
      );
  }

  /** The erase-all request of a debugger or the EzPort. It overrides protection; false if FSEC forbids it. */
  requestMassErase(): boolean {
    if (!this.system.security.massEraseAllowed) return false;
    this.registers.FCNFG.ERSSUSP = 0;
    this.registers.FCNFG.ERSAREQ = 1;
    this.launch('mass erase');
    return true;
  }

  private declareRegisters(): void {
    const { FSTAT, FCNFG, FCCOBn, FPROTn, FEPROT, FDPROT } = this.registers;
    const unlocked = (): boolean => FSTAT.CCIF === 1 && FCNFG.ERSSUSP === 0;
    FSTAT.resetsTo(FSTAT.mask('CCIF'))
      .readOnly('CCIF')
      .writeOneToClear('RDCOLERR', 'ACCERR', 'FPVIOL')
      .onWrite(({ written, previous }) => {
        const blocked = (previous & FSTAT.mask('ACCERR', 'FPVIOL')) !== 0;
        if (FSTAT.fieldOf(written & previous, 'CCIF')) {
          if (!blocked) this.launchCommand();
          else if (this.earlierError) this.refuse('command', this.earlierError);
        }
        this.request();
      });
    FCNFG.guard(({ written }) => {
      const allowed = FCNFG.fieldOf(written, 'ERSSUSP') ? this.erasingSector : FSTAT.CCIF === 1;
      return allowed ? 0xff : ~FCNFG.mask('ERSSUSP');
    }).onWrite(({ previous }) => {
      if (FCNFG.ERSSUSP > FCNFG.fieldOf(previous, 'ERSSUSP')) this.timer.after(TIMES.suspend * MICROSECOND);
      this.request();
    });
    for (const register of FCCOBn) register.guard(() => (unlocked() ? 0xff : 0));
    // Protection can only grow.
    for (const register of [...FPROTn, FEPROT, FDPROT])
      register.guard(() => (unlocked() ? register.value : 0));
  }

  private get erasingSector(): boolean {
    return this.state.job === 'command' && this.command.byte(0) === ERASE_SECTOR;
  }

  private get earlierError(): Refusal | null {
    const { ACCERR, FPVIOL } = this.registers.FSTAT;
    return ACCERR || FPVIOL ? new Refusal(EARLIER_ERROR, ACCERR ? 'ACCERR' : 'FPVIOL') : null;
  }

  private refuse(job: Job, { flag, reason }: Refusal): void {
    const name =
      job === 'command' ? (commandName(this.command.byte(0)) ?? 'A flash command') : 'An EEPROM write';
    this.registers.FSTAT[flag] = 1;
    this.context.report('flash-refused', `${name} was refused${HERE} (FTFL_FSTAT[${flag}]): ${reason}.`);
  }

  private launchCommand(): void {
    const { FCNFG } = this.registers;
    if (this.wiring.lowPower()) {
      this.refuse('command', LOW_POWER);
    } else if (FCNFG.ERSSUSP) {
      FCNFG.ERSSUSP = 0;
      this.launch('command', this.state.remaining);
    } else {
      this.launch('command');
    }
  }

  /** An operation is planned again when it ends, from inputs that were locked meanwhile: so it needs no saving. */
  private plan(job: Job): Plan {
    const { system } = this;
    if (job === 'command') return planCommand(this.command, system);
    if (job !== 'mass erase') return system.flexRam.planWrite(job);
    const { microseconds, busy, finish } = eraseEverything(system);
    return certain(microseconds, busy, () => {
      finish();
      const fsec = system.array.span(CONFIG_FIELD.fsec, 1, 1) as Span;
      system.array.program(fsec, Uint8Array.of(SHIPPING_FSEC));
    });
  }

  private launch(job: Job, remaining: number | null = null): void {
    const { state } = this;
    const { FSTAT, FCNFG } = this.registers;
    const plan = this.plan(job);
    FSTAT.MGSTAT0 = 0;
    if (plan instanceof Refusal) return this.refuse(job, plan);
    state.job = job;
    state.busy = plan.busy;
    state.remaining = remaining ?? plan.microseconds;
    this.busPort.jobLaunched();
    FSTAT.CCIF = 0;
    if (plan.busy & Busy.flexRam) FCNFG.EEERDY = FCNFG.RAMRDY = 0;
    this.wiring.watchReads((plan.busy & (Busy.lowBlock | Busy.highBlock)) !== 0);
    this.timer.after(this.step * MICROSECOND);
    this.request();
  }

  private get step(): number {
    return this.erasingSector ? Math.min(this.state.remaining, TIMES.erasePulse) : this.state.remaining;
  }

  private finishStep(): void {
    const { state } = this;
    const { FSTAT, FCNFG } = this.registers;
    if (state.job !== null && FCNFG.ERSSUSP === 0) {
      state.remaining -= this.step;
      if (state.remaining > 0) {
        this.timer.after(this.step * MICROSECOND);
        return;
      }
      const plan = this.plan(state.job);
      FSTAT.MGSTAT0 = Number(plan instanceof Refusal || !plan.finish());
    }
    this.rest();
  }

  private rest(): void {
    const { FSTAT, FCNFG } = this.registers;
    const { array, flexRam, swap } = this.system;
    this.state.job = null;
    this.state.busy = Busy.none;
    FSTAT.CCIF = 1;
    FCNFG.ERSAREQ = 0;
    FCNFG.EEERDY = Number(flexRam.isEeprom);
    FCNFG.RAMRDY = Number(!flexRam.isEeprom);
    this.wiring.watchReads(false);
    const { partitionCode, eepromSizeCode } = array;
    this.wiring.configured({ partitionCode, eepromSizeCode, swapped: swap.swapped });
    this.request();
  }

  private request(): void {
    const { FSTAT, FCNFG } = this.registers;
    this.wiring.commandIrq((FSTAT.CCIF & FCNFG.CCIE) === 1);
    this.wiring.collisionIrq((FSTAT.RDCOLERR & FCNFG.RDCOLLIE) === 1);
  }

  private writeFlexRam(address: number, write: EepromWrite): boolean {
    const { FSTAT, FCNFG } = this.registers;
    const { flexRam } = this.system;
    if (write.offset >= flexRam.size) return false;
    if (FCNFG.RAMRDY) {
      writeBytes(flexRam.bytes, write.offset, write.size, write.value);
    } else if (FSTAT.CCIF === 0 || FCNFG.ERSSUSP) {
      this.context.report(
        'flash-collision',
        `FlexRAM at ${hex(address)} was written during ${this.describeJob()}, which is a bus fault. ` +
          'Wait for FTFL_FSTAT[CCIF] first.',
      );
      return false;
    } else {
      const refusal = this.wiring.lowPower() ? LOW_POWER : this.earlierError;
      if (refusal) this.refuse(write, refusal);
      else this.launch(write);
    }
    return true;
  }

  private describeJob(): string {
    const { job } = this.state;
    if (job === 'mass erase') return 'a mass erase';
    return job === 'command' || job === null
      ? `flash command ${hex(this.command.byte(0), 2)}`
      : 'an EEPROM write';
  }
}
