import type { Command } from "commander";
import type { TraceFlags } from "../commands/trace.js";

const EXAMPLES = `
Examples:
  addonsmith trace "Interface/AddOns/MyAddon/merged-1a2b3c4d.lua:812: attempt to call a nil value"
  addonsmith trace --from MyAddon-1.2.zip < report.txt`;

export function declareTrace(program: Command): void {
  program
    .command("trace")
    .description("find the source lines of an error in a merged file")
    .argument("[error...]", "the text of the error or stack (default: standard input)")
    .option("--from <path>", "a release's zip, folder or .linemap.json, or an AddOns folder (default: . and .release)")
    .addHelpText("after", EXAMPLES)
    .action(async (words: string[], flags: TraceFlags) =>
      (await import("../commands/trace.js")).runTrace(words, flags),
    );
}
