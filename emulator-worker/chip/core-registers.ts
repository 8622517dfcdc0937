// The Cortex-M4's own registers, which the chip's SVD file leaves out.
import type { Part } from '../parts';
import type { ChipRegister } from './register-map';

type Fields = ChipRegister['fields'];

const ALL = 0xffff_ffff;

function bits(numbers: Record<string, number>): Fields {
  return Object.fromEntries(Object.entries(numbers).map(([name, bit]) => [name, [bit, 1]]));
}

function word(name: string, address: number, fields: Fields, acting = 0): ChipRegister {
  return { name, address, size: 4, fields, acting, idle: 0 };
}

/** Words that have a field for each interrupt. */
function perInterrupt(name: string, address: number, part: Part, width: 1 | 8): ChipRegister[] {
  const perWord = 32 / width;
  return Array.from({ length: Math.ceil(part.interruptCount / perWord) }, (_, index) => {
    const own = Object.entries(part.interrupts).filter(([, irq]) => Math.floor(irq / perWord) === index);
    // Only the upper four bits of a priority exist.
    const fields = own.map(([source, irq]) => [source, width === 1 ? [irq % 32, 1] : [8 * (irq % 4) + 4, 4]]);
    return word(
      `NVIC_${name}${index}`,
      address + 4 * index,
      Object.fromEntries(fields),
      width === 1 ? ALL : 0,
    );
  });
}

const SYS_TICK = [
  word('SYST_CSR', 0xe000_e010, bits({ ENABLE: 0, TICKINT: 1, CLKSOURCE: 2, COUNTFLAG: 16 })),
  word('SYST_RVR', 0xe000_e014, { RELOAD: [0, 24] }),
  word('SYST_CVR', 0xe000_e018, { CURRENT: [0, 24] }),
  word('SYST_CALIB', 0xe000_e01c, { TENMS: [0, 24], ...bits({ SKEW: 30, NOREF: 31 }) }),
];

const PENDING = bits({ PENDSTCLR: 25, PENDSTSET: 26, PENDSVCLR: 27, PENDSVSET: 28, NMIPENDSET: 31 });
const ICSR: Fields = {
  VECTACTIVE: [0, 9],
  RETTOBASE: [11, 1],
  VECTPENDING: [12, 9],
  ISRPENDING: [22, 1],
  ...PENDING,
};
const AIRCR: Fields = { SYSRESETREQ: [2, 1], PRIGROUP: [8, 3], VECTKEY: [16, 16] };
const CCR = { NONBASETHRDENA: 0, USERSETMPEND: 1, UNALIGN_TRP: 3, DIV_0_TRP: 4, BFHFNMIGN: 8, STKALIGN: 9 };
const SHCSR = {
  ...{
    MEMFAULTACT: 0,
    BUSFAULTACT: 1,
    USGFAULTACT: 3,
    SVCALLACT: 7,
    MONITORACT: 8,
    PENDSVACT: 10,
    SYSTICKACT: 11,
  },
  ...{ USGFAULTPENDED: 12, MEMFAULTPENDED: 13, BUSFAULTPENDED: 14, SVCALLPENDED: 15 },
  ...{ MEMFAULTENA: 16, BUSFAULTENA: 17, USGFAULTENA: 18 },
};
const CFSR = {
  ...{ IACCVIOL: 0, DACCVIOL: 1, MUNSTKERR: 3, MSTKERR: 4, MMARVALID: 7 },
  ...{ IBUSERR: 8, PRECISERR: 9, IMPRECISERR: 10, UNSTKERR: 11, STKERR: 12, BFARVALID: 15 },
  ...{ UNDEFINSTR: 16, INVSTATE: 17, INVPC: 18, NOCP: 19, UNALIGNED: 24, DIVBYZERO: 25 },
};

const CONTROL_BLOCK = [
  word('SCB_CPUID', 0xe000_ed00, {
    REVISION: [0, 4],
    PARTNO: [4, 12],
    VARIANT: [20, 4],
    IMPLEMENTER: [24, 8],
  }),
  word('SCB_ICSR', 0xe000_ed04, ICSR, ALL),
  word('SCB_VTOR', 0xe000_ed08, { TBLOFF: [7, 25] }),
  { ...word('SCB_AIRCR', 0xe000_ed0c, AIRCR, 0xffff_0000), idle: 0x05fa_0000 },
  word('SCB_SCR', 0xe000_ed10, bits({ SLEEPONEXIT: 1, SLEEPDEEP: 2, SEVONPEND: 4 })),
  word('SCB_CCR', 0xe000_ed14, bits(CCR)),
  word('SCB_SHPR1', 0xe000_ed18, { MemManage: [4, 4], BusFault: [12, 4], UsageFault: [20, 4] }),
  word('SCB_SHPR2', 0xe000_ed1c, { SVCall: [28, 4] }),
  word('SCB_SHPR3', 0xe000_ed20, { DebugMonitor: [4, 4], PendSV: [20, 4], SysTick: [28, 4] }),
  word('SCB_SHCSR', 0xe000_ed24, bits(SHCSR)),
  word('SCB_CFSR', 0xe000_ed28, bits(CFSR), ALL),
  word('SCB_HFSR', 0xe000_ed2c, bits({ VECTTBL: 1, FORCED: 30, DEBUGEVT: 31 }), ALL),
  word('SCB_MMFAR', 0xe000_ed34, {}),
  word('SCB_BFAR', 0xe000_ed38, {}),
];

export function systemModules(part: Part): [string, ChipRegister[]][] {
  const sets = ['ISER', 'ICER', 'ISPR', 'ICPR', 'IABR'].flatMap((name, index) =>
    perInterrupt(name, 0xe000_e100 + 0x80 * index, part, 1),
  );
  return [
    ['SysTick', SYS_TICK],
    ['NVIC', [...sets, ...perInterrupt('IPR', 0xe000_e400, part, 8)]],
    ['SCB', CONTROL_BLOCK],
  ];
}
