import { confinedPath } from "../tree/paths.js";

/**
 * Whether `addonsmith.prices` names this path, from the project's root, as an input. The extension would not tell, for
 * an input may be Lua. Apart from settings.ts, so that asking does not load the generator.
 */
export function isPriceInput(setting: unknown, path: string): boolean {
  return [setting]
    .flat()
    .flatMap((job) => (job as { input?: unknown } | null | undefined)?.input)
    .flatMap((input) => (input instanceof Object ? Object.values(input).flat() : input))
    .some((input) => typeof input === "string" && confinedPath(input)?.toLowerCase() === path.toLowerCase());
}
