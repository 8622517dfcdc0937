/** `?embed=1`: a compact view inside another page. It keeps nothing, and leaves its address alone. */
export const EMBEDDED = new URLSearchParams(location.search).get('embed') === '1';

export function addressOfFullPage(): string {
  const url = new URL(location.href);
  url.searchParams.delete('embed');
  return url.href;
}
