/** In lower case, with no prefix, as GDB and objdump write numbers. A negative number is taken as 32 bits. */
export function hexDigits(value: number | bigint, digits = 1): string {
  return (value < 0 ? Number(value) >>> 0 : value).toString(16).padStart(digits, '0');
}

/** Such as `0x4006A000`. */
export function hex(value: number | bigint, digits = 8): string {
  return `0x${hexDigits(value, digits).toUpperCase()}`;
}

/** Such as `0.001250 s`. */
export function formatSeconds(seconds: number, decimals = 6): string {
  return `${seconds.toFixed(decimals)} s`;
}

export function formatHz(hz: number): string {
  const [scale, unit] = hz >= 1e6 ? [1e6, 'MHz'] : hz >= 1e3 ? [1e3, 'kHz'] : [1, 'Hz'];
  return `${Number((hz / scale).toPrecision(6))} ${unit}`;
}
