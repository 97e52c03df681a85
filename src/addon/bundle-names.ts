/** What merging calls the files that it makes. */
export const BUNDLE_NAME = /merged-[0-9a-f]{8}\.(?:lua|xml)/;
const WHOLE_BUNDLE_NAME = new RegExp(`(?:^|/)${BUNDLE_NAME.source}$`);

export function isBundle(path: string): boolean {
  return WHOLE_BUNDLE_NAME.test(path);
}
