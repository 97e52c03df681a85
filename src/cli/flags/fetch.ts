import type { Command } from "commander";

export function declareFetch(program: Command): void {
  program
    .command("fetch")
    .description("put the externals and generated files into the checkout")
    .option("-t, --root <dir>", "the project's folder (default: found from here)")
    .option("-m, --pkgmeta <file>", "the settings file (default: .pkgmeta or pkgmeta.yaml)")
    .option("--offline", "make no request: take externals from the cache")
    .option("--dry-run", "show what would be written and removed")
    .option("--json", "print the result as JSON")
    .addHelpText(
      "after",
      "\nExample:\n  addonsmith fetch  # then the game can load a checkout that is in its AddOns folder",
    )
    .action(async (flags) => (await import("../commands/fetch.js")).runFetch(flags));
}
