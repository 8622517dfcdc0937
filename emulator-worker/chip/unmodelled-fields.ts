import { fieldMask } from '../kernel';
import type { Fabric } from './fabric';

/** Raises `not-modelled` when firmware sets one of the revision's fields that do nothing here. */
export function wireUnmodelledFields({ banks, revision, kernel }: Fabric): void {
  for (const [module, register, fields, feature] of revision.unmodelledFields) {
    const cell = banks.get(module)?.cells.find(({ name }) => name === register);
    cell?.afterWrite.push(() => {
      if (fields.some((field) => (cell.value & fieldMask(cell.layout.fields[field])) === 0)) return;
      kernel.diagnostics.report(
        'not-modelled',
        `${module}: ${feature} is not modelled. Leave ${register}[${fields[0]}] clear.`,
      );
    });
  }
}
