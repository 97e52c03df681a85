import type { Command } from "commander";

const CHECK_EXAMPLES = `
Examples:
  addonsmith check --watch                               while you write
  addonsmith check --fetch --strict --since origin/main  before you merge
  addonsmith check .release/MyAddon-1.0.zip              a zip, as players get it`;

function declareInspection(program: Command, name: string, description: string): Command {
  return program
    .command(name)
    .description(description)
    .argument("[dir|zip]", "a checkout, a built addon, a folder of addons or a zip (default: here)")
    .option("-g, --game <game>", "only this game type")
    .option("-m, --pkgmeta <file>", "the settings file (default: .pkgmeta or pkgmeta.yaml)")
    .option("--json", "print the result as JSON");
}

export function declareCheck(program: Command): void {
  declareInspection(program, "check", "say what would fail to load")
    .option("--strict", "exit 1 on warnings too")
    .option("--fetch", "fetch the externals first (default: check only those in the cache)")
    .option("--since <revision>", "show only the findings that this branch, tag or commit did not have")
    .option("--next", "also report what the next patch breaks: deprecated names, and what the test realm lacks")
    .option("--all-rules", "also run the rules that are off by default")
    .option("--watch", "check again on each save")
    .addHelpText("after", CHECK_EXAMPLES)
    .action(async (target, flags) => (await import("../commands/check.js")).runCheck(target, flags));
}

export function declareFiles(program: Command): void {
  declareInspection(program, "files", "print the load order as a tree")
    .addHelpText("after", "\nExample:\n  addonsmith files -g classic")
    .action(async (target, flags) => (await import("../commands/files.js")).runFiles(target, flags));
}
