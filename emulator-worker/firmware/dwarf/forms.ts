import { hexDigits } from '../../kernel';
import { FirmwareError } from '../firmware';
import { FORM } from './constants';
import { type Cursor } from './cursor';

export interface Attribute {
  form: number;
  /** Offsets and indices are not yet followed. A constant too large for a number is its bytes or a bigint. */
  value: number | bigint | Uint8Array;
}

const FIXED_SIZES: Partial<Record<number, number>> = {
  [FORM.addr]: 4,
  [FORM.data1]: 1,
  [FORM.data2]: 2,
  [FORM.data4]: 4,
  [FORM.flag]: 1,
  [FORM.strp]: 4,
  [FORM.refAddr]: 4,
  [FORM.ref1]: 1,
  [FORM.ref2]: 2,
  [FORM.ref4]: 4,
  [FORM.ref8]: 8,
  [FORM.secOffset]: 4,
  [FORM.lineStrp]: 4,
  [FORM.strx1]: 1,
  [FORM.strx2]: 2,
  [FORM.strx3]: 3,
  [FORM.strx4]: 4,
  [FORM.addrx1]: 1,
  [FORM.addrx2]: 2,
  [FORM.addrx3]: 3,
  [FORM.addrx4]: 4,
};

function readValue(cursor: Cursor, form: number, implicit: bigint): Attribute['value'] {
  const size = FIXED_SIZES[form];
  if (size) return cursor.unsigned(size);
  switch (form) {
    case FORM.string:
      return cursor.terminated();
    case FORM.block1:
      return cursor.bytes(cursor.u8());
    case FORM.block2:
      return cursor.bytes(cursor.u16());
    case FORM.block4:
      return cursor.bytes(cursor.u32());
    case FORM.block:
    case FORM.exprloc:
      return cursor.bytes(cursor.uleb());
    case FORM.data8:
    case FORM.refSig8:
      return cursor.bytes(8);
    case FORM.data16:
      return cursor.bytes(16);
    case FORM.sdata:
    case FORM.udata:
      return cursor.exactLeb(form === FORM.sdata);
    case FORM.refUdata:
    case FORM.strx:
    case FORM.addrx:
    case FORM.loclistx:
    case FORM.rnglistx:
      return cursor.uleb();
    case FORM.flagPresent:
      return 1;
    case FORM.implicitConst:
      return implicit;
    default:
      throw new FirmwareError(`it has the unknown form 0x${hexDigits(form)}`);
  }
}

export function readAttribute(cursor: Cursor, declared: number, implicit = 0n): Attribute {
  const form = declared === FORM.indirect ? cursor.uleb() : declared;
  return { form, value: readValue(cursor, form, implicit) };
}

export function isAddressForm(form: number): boolean {
  return form === FORM.addr || form === FORM.addrx || (form >= FORM.addrx1 && form <= FORM.addrx4);
}

export function isReferenceForm(form: number): boolean {
  return form >= FORM.refAddr && form <= FORM.refUdata;
}
