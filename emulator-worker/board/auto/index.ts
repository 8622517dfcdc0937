// `auto` for the part and the crystal: what the image and a trial run prove.
import { Chip, type ChipOptions } from '../../chip/chip';
import { type Firmware, FirmwareError, placeFirmware } from '../../firmware';
import { Kernel } from '../../kernel';
import { FLEX_NVM_START, memoriesOf, type Part, PARTS } from '../../parts';
import { mentionsMcg, mentionsRev2 } from './hints';
import { runTrial } from './trial';

/** Why `auto` chose as it did. Each completes "because ...", and is null for what the user chose. */
export interface Reasons {
  readonly part: string | null;
  readonly crystal: string | null;
}

export interface ChipRequest extends Omit<ChipOptions, 'part' | 'image'> {
  readonly part: Part | 'auto';
}

export interface ChosenChip {
  /** Just powered on. */
  readonly chip: Chip;
  readonly image: ReturnType<typeof placeFirmware>;
  readonly reasons: Reasons;
}

const DEFAULT_PART_REASON = 'nothing in the start-up of the firmware calls for another';
const DEFAULT_CRYSTAL_REASON = 'it best suits how the firmware sets up the MCG';

/** The largest of its kind. */
function partWith(revision: Part['revision'], flexNvm: boolean): Part {
  return PARTS.find((part) => part.revision === revision && part.flexNvmSize > 0 === flexNvm) as Part;
}

function place(firmware: Firmware, part: Part): ChosenChip['image'] {
  return placeFirmware(firmware, { partName: part.name, memories: memoriesOf(part) });
}

function fits(firmware: Firmware, part: Part): boolean {
  try {
    place(firmware, part);
    return true;
  } catch (error) {
    if (error instanceof FirmwareError) return false;
    throw error;
  }
}

/** Unless the trial proves the part wrong, its chip is wound back and used, so that most images build only one. */
export function chooseChip(firmware: Firmware, { part: asked, crystal, ...core }: ChipRequest): ChosenChip {
  const automatic = asked === 'auto';
  const proofs: string[] = [];
  let part = automatic ? partWith(1, false) : asked;
  const allowsFlexNvm = (): boolean =>
    automatic && part.flexNvmSize === 0 && fits(firmware, partWith(1, true));
  const inFlexNvm = ({ address }: { address: number }): boolean =>
    address >= FLEX_NVM_START && address < FLEX_NVM_START + partWith(1, true).flexNvmSize;
  if (firmware.segments.some(inFlexNvm) && allowsFlexNvm()) {
    part = partWith(1, true);
    proofs.push('has data in FlexNVM');
  }
  for (;;) {
    const image = place(firmware, part);
    const chip = new Chip(new Kernel(), { part, crystal, image, ...core });
    if (!automatic && crystal !== 'auto') return { chip, image, reasons: { part: null, crystal: null } };
    const mayBeRev2 = automatic && part.revision === 1;
    const windBack = chip.kernel.store.checkpoint();
    const findings = runTrial(chip, mayBeRev2 && mentionsRev2(image), () => mentionsMcg(image));
    if (mayBeRev2 && findings.otherRevision) {
      part = partWith(2, part.flexNvmSize > 0);
      proofs.push(`uses ${findings.otherRevision}, which only mask rev 2 has`);
    } else if (findings.partitionsFlexNvm && allowsFlexNvm()) {
      part = partWith(part.revision, true);
      proofs.push('partitions FlexNVM');
    } else {
      windBack();
      if (crystal === 'auto' && findings.crystal) chip.system.crystalGuess.settle(findings.crystal.hz);
      const partReason = proofs.length > 0 ? `the firmware ${proofs.join(', and ')}` : DEFAULT_PART_REASON;
      const crystalReason = findings.crystal?.reason ?? DEFAULT_CRYSTAL_REASON;
      return {
        chip,
        image,
        reasons: { part: automatic ? partReason : null, crystal: crystal === 'auto' ? crystalReason : null },
      };
    }
  }
}
