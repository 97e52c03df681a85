import { type Command, Option } from "commander";

export function declareInterface(program: Command): void {
  program
    .command("interface")
    .description("show which TOCs are behind the live game, and update them")
    .argument("[path]", "the project's folder, or one TOC (default: found from here)")
    .option("-m, --pkgmeta <file>", "the settings file (default: .pkgmeta and its kin)")
    .option("--write", "update the numbers in place")
    .option("--ptr", "also want the numbers of the public test realms")
    .option("--beta", "also want the numbers of the betas")
    .addOption(new Option("--check", "exit with status 1 if a TOC is behind").conflicts("write"))
    .option("--json", "print the result as JSON")
    .addHelpText("after", "\nExample:\n  addonsmith interface --write --ptr")
    .action(async (path, flags) => (await import("../commands/interface.js")).runInterface({ ...flags, path }));
}
