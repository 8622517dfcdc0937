// The part and the crystal, and why Auto chose as it did.
import type { ReactElement } from 'react';
import { type CrystalSetting, useStatus } from '../../emulator';
import { configureChip } from '../../project';
import { optionsOf, Select, withUnit } from '../../ui';

const MEGAHERTZ = [4, 8, 10, 12, 16, 20, 24, 25, 32, 48, 50];
const CRYSTALS: CrystalSetting[] = ['auto', null, 32_768, ...MEGAHERTZ.map((megahertz) => megahertz * 1e6)];

export function PartSelect(): ReactElement {
  const [part, partName, partNames] = [useStatus('part'), useStatus('partName'), useStatus('partNames')];
  return (
    <div className="field">
      <label htmlFor="part">Part</label>
      <Select
        id="part"
        value={part === 'auto' ? part : partName}
        options={[['auto', part === 'auto' ? `Auto: ${partName}` : 'Auto'], ...optionsOf(partNames)]}
        onChange={(next) => configureChip({ part: next })}
      />
    </div>
  );
}

export function CrystalSelect(): ReactElement {
  const [crystal, inferred] = [useStatus('crystal'), useStatus('crystalHz')];
  const choices = CRYSTALS.includes(crystal) ? CRYSTALS : [...CRYSTALS, crystal];
  const title = (choice: CrystalSetting): string => {
    if (choice !== 'auto') return choice === null ? 'None' : withUnit(choice, 'Hz', 6);
    return crystal === 'auto' && inferred !== null ? `Auto: ${title(inferred)}` : 'Auto';
  };
  return (
    <div className="field">
      <label htmlFor="crystal">Crystal</label>
      <Select
        id="crystal"
        value={crystal}
        options={optionsOf(choices, title)}
        onChange={(next) => configureChip({ crystal: next })}
      />
    </div>
  );
}

export function AutoReasons(): ReactElement | null {
  const reasons = useStatus('reasons');
  const [partName, crystalHz] = [useStatus('partName'), useStatus('crystalHz')];
  const otherMask = partName.endsWith('Z') ? partName.slice(0, -1) : `${partName}Z`;
  const crystal = reasons.crystal !== null && crystalHz !== null;
  if (reasons.part === null && !crystal) return null;
  return (
    <p className="reasons">
      {reasons.part !== null && (
        <span>
          {partName}, because {reasons.part}.{' '}
          <button onClick={() => configureChip({ part: otherMask })}>Use {otherMask}</button>
        </span>
      )}
      {crystal && (
        <span>
          {withUnit(crystalHz, 'Hz', 6)}, because {reasons.crystal}.
        </span>
      )}
    </p>
  );
}
