// Chapter 17, the crossbar switch. Masters never wait for each other here, so only its register rules apply.
import type { Context } from '../../kernel';
import { AXBS_LAYOUT } from '../layouts/axbs.generated';
import { type AccessView, restrictToSupervisorWords } from './access';

const MASTER_FIELDS = ['M0', 'M1', 'M2', 'M5'] as const;
const PORT_STRIDE = 0x100;

export function buildCrossbar(context: Context, access: AccessView): void {
  const bank = context.bank(AXBS_LAYOUT);
  const { PRSn, CRSn } = bank.registers;
  bank.holeFaults = () => true;
  restrictToSupervisorWords(context, bank, access, (offset, written) => {
    const port = Math.floor(offset / PORT_STRIDE);
    if (port >= CRSn.length) return null;
    if (CRSn[port].RO) return `AXBS_CRS${port}[RO] has locked it until reset`;
    if (offset !== PRSn[port].cell.offset) return null;
    const levels = new Set(MASTER_FIELDS.map((field) => PRSn[port].fieldOf(written, field)));
    return levels.size < MASTER_FIELDS.length ? 'two masters would have the same priority' : null;
  });
  for (const priorities of PRSn) {
    priorities.onWrite(({ previous }) => {
      if (priorities.value !== previous)
        context.notModelled(
          'contention between masters',
          'Masters never wait for each other here, so leave PRSn as it is',
        );
    });
  }
}
