import { InputError, UsageError } from "../errors.js";
import type { Ingredients } from "./ingredients.js";
import type { Recipe } from "./recipe.js";

export function requireSomethingToSplit({ tocs, splitsTocs }: Recipe): void {
  if (splitsTocs && [...tocs.values()].every(({ base, typed }) => typed.size === 0 && base.length <= 1)) {
    throw new InputError("TOC splitting is on, but no TOC has more than one Interface number", {
      file: [...tocs.keys()][0]?.file.origin,
      fix: "Add ## Interface-… lines, or leave out -S and enable-toc-creation.",
    });
  }
}

/** Refuses settings and flags from which no addon can come. */
export function requireSensibleInput(recipe: Recipe, { own, sources }: Ingredients): void {
  const { tocs, interfaces, game, options, project, severities } = recipe;
  const [first] = tocs.keys();
  const file = first?.file.origin;
  if (interfaces.length === 0) {
    throw game.type
      ? new InputError(`no TOC has an Interface number for ${game.type}`, { file, fix: "Add one, or leave out -g." })
      : new InputError("no TOC has a plain ## Interface line", {
          file,
          fix: "Add one, split the TOC with -S, or choose a game with -g.",
        });
  }
  requireSomethingToSplit(recipe);
  if (options.skipCopy) {
    if (options.keepExisting || options.skipZip) return;
    throw new UsageError("without the project's files, the zip would have no TOC", {
      fix: "Use -c together with -o or -z.",
    });
  }
  if (own.size > 0 && [...tocs.keys()].some(({ path }) => sources.shipped.has(path))) return;
  const exclusion = sources.excluded().get(first?.path ?? "");
  // A library that is only ever embedded may leave its TOC out on purpose.
  const isExcused = options.check === false || (severities.get("toc-missing") ?? "error") !== "error";
  if (exclusion?.by === "ignore" && isExcused && own.size > 0) return;
  throw exclusion && "pattern" in exclusion
    ? new InputError(`the ${exclusion.by} pattern "${exclusion.pattern}" leaves the package without a TOC`, {
        file: project.pkgmeta.file,
        fix: `Narrow the pattern.${own.size > 0 ? ' A library can ship without one: set "toc-missing: off" under addonsmith.rules, or pass --no-check.' : ""}`,
      })
    : new InputError("the TOC is not under version control, so the package would have none", {
        file,
        fix: "Add the addon's files to the repository.",
      });
}
