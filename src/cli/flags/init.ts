import type { Command } from "commander";

export function declareInit(program: Command): void {
  program
    .command("init")
    .description("start an addon, or add what one lacks")
    .argument("[dir]", "the addon's folder (default: here)")
    .option("--name <name>", "a new addon's name (default: the folder's)")
    .option("-g, --game <games>", "a comma list of the games that a new addon is for (default: retail)")
    .option("--action <owner/repo@tag>", "where the release workflow takes addonsmith from")
    .option("--dry-run", "show what would be created")
    .addHelpText("after", "\nExample:\n  addonsmith init MyAddon -g retail,classic")
    .action(async (folder = ".", flags) => (await import("../commands/init.js")).runInit(folder, flags));
}
