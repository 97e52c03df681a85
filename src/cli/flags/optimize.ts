import { type Command, Option } from "commander";
import { MERGE_MODES } from "../../merge/modes.js";
import type { OptimizeFlags } from "../commands/optimize.js";

const EXAMPLES = `
Examples:
  addonsmith optimize Interface/AddOns --merge           # see what would change
  addonsmith optimize Interface/AddOns --merge --write
  addonsmith optimize Interface/AddOns --restore`;

export function declareOptimize(program: Command): void {
  program
    .command("optimize")
    .description("prune, and if asked merge, installed addons")
    .argument("<addons-dir>", "the game's Interface/AddOns folder")
    .addOption(new Option("--merge [mode]", "also join Lua and XML files").choices(MERGE_MODES).preset(MERGE_MODES[0]))
    .option("--write", "back up the files and change them (default: only show what would change)")
    .addOption(new Option("--restore", "bring back the originals of addons not updated since").conflicts("merge"))
    .addHelpText("after", EXAMPLES)
    .action(async (root: string, flags: OptimizeFlags) =>
      (await import("../commands/optimize.js")).runOptimize(root, flags),
    );
}
