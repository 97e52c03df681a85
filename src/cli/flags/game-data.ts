import type { Command } from "commander";
import type { GameDataFlags } from "../commands/game-data.js";

const EXAMPLES = `
A source is a folder, or a git repository with an optional #branch, #tag or #commit.

Examples:
  addonsmith game-data                                          # fetch the public sources, and cache the names
  addonsmith game-data --ui retail=_retail_/BlizzardInterfaceCode
  addonsmith game-data -o game-data.json.gz                     # then set ADDONSMITH_GAME_DATA to that file`;

const collect = (value: string, earlier: readonly string[] = []): string[] => [...earlier, value];

export function declareGameData(program: Command): void {
  program
    .command("game-data")
    .description("fetch each client's names, so that check finds removed APIs, events and templates")
    .option("--api <source>", "a copy of wowless; with it, only the sources that you name are used")
    .option("--ui <flavour=source>", "Blizzard's UI for one client, or a player's export (repeatable)", collect)
    .option("--test-ui <flavour=source>", "the UI of that client's test realm, for check --next (repeatable)", collect)
    .option("--strings <flavour=source>", "the global strings of that client's patch (repeatable)", collect)
    .option("--older <flavour=source>", "the names of an older build (repeatable)", collect)
    .option("--history <repository>", "a repository whose version tags are older builds")
    .option("--fallbacks <repository>", "a repository of Blizzard's UI whose version tags show what replaced what")
    .option("-o, --output <file>", "write this file instead of the cache")
    .option("--json", "print the result as JSON")
    .addHelpText("after", EXAMPLES)
    .action(async (flags: GameDataFlags) => (await import("../commands/game-data.js")).runGameData(flags));
}
