import type { Command } from "commander";

export function declareWatch(program: Command): void {
  program
    .command("watch")
    .description("keep a development build in the game's folder")
    .option("--install <dir>", "the game's folder, for each client that the addon claims; or one AddOns folder")
    .option("--force", "set aside folders there that watch did not make")
    .option("-t, --root <dir>", "the project's folder (default: found from here)")
    .option("-m, --pkgmeta <file>", "the settings file (default: .pkgmeta or pkgmeta.yaml)")
    .option("-g, --game <game>", "the game type to build for")
    .option("-S, --split-toc", "make a TOC for each ## Interface-Type line")
    .option("-e, --skip-externals", "do not fetch externals")
    .option("--offline", "make no request: take externals from the cache")
    .addHelpText("after", '\nExample:\n  addonsmith watch --install "C:\\Games\\World of Warcraft"')
    .action(async (flags) => (await import("../commands/watch.js")).runWatch(flags));
}
