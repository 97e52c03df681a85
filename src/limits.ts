/** Bounds on input, far above any real addon's needs. docs/limits.md states them. */
export const LIMITS = {
  fileBytes: 256 * 2 ** 20,
  /** Compiling can take 17 times a file's size, and WebAssembly gives the compiler 2 GiB. */
  luaBytes: 64 * 2 ** 20,
  zipEntries: 200_000,
  zipExpandedBytes: 2 * 2 ** 30,
  includeDepth: 64,
  xmlDepth: 500,
  pkgmetaBytes: 2 ** 20,
  pkgmetaAliases: 100,
  /** Rows with a price in one file, and items in one library: well above the game's highest id. */
  priceRows: 400_000,
} as const;

export function mebibytes(bytes: number): string {
  return `${Math.ceil(bytes / 2 ** 20)} MiB`;
}
