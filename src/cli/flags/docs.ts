import { type Command, InvalidArgumentError, Option } from "commander";
import type { DocsFlags } from "../commands/docs.js";

function seconds(text: string): number {
  if (Number(text) >= 0.001 && Number(text) <= 86_400) return Number(text);
  throw new InvalidArgumentError("Give a number of seconds, from 0.001 to 86400.");
}

function webAddress(text: string): string {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && !url.username && !url.password && !url.search && !url.hash)
    return url.href;
  throw new InvalidArgumentError(
    "Give an address without a password, ? or #, such as https://example.org/lamp/blob/main.",
  );
}

export function declareDocs(program: Command): void {
  program
    .command("docs")
    .description("generate API pages from Autodoc, LuaDoc and LuaLS comments")
    .argument("<path...>", "Lua files, folders or addons, and guides in Markdown or wikitext")
    .addOption(
      new Option("--format <format>", "what to generate").choices(["wiki", "markdown", "html", "json"]).default("wiki"),
    )
    .option("-o, --output <dir>", "write the pages to this folder (default: one page, to stdout)")
    .option("--name <addon>", "the addon's name in page titles (default: that of its TOC or folder)")
    .option("--all", "list every function that its comment does not hide, local ones included")
    .option("--source-url <url>", "the web address of the repository's top (default: from the git remote)", webAddress)
    .addOption(
      new Option("--publish <api-url>", "update a MediaWiki, as MEDIAWIKI_USER with MEDIAWIKI_PASSWORD").conflicts([
        "check",
        "test",
      ]),
    )
    .option("--force", "replace pages that were edited by hand, and files that are in a page's way")
    .option("--check", "write nothing; report gaps, slips and stale pages in the output folder")
    .option("--strict", "with --check, fail on warnings too")
    .option("--test", "write nothing; run the examples")
    .option("--setup <file>", "with --test, Lua to run before each example")
    .option("--time-limit <seconds>", "with --test, for each example and each file that it loads (default: 5)", seconds)
    .option("--json", "with --check or --test, print the findings as JSON")
    .addHelpText(
      "after",
      `
Examples:
  addonsmith docs LibLamp-1.0.lua
  addonsmith docs . Tutorial.md --format html -o site
  addonsmith docs . --check --test --setup tests/game.lua
  addonsmith docs . --publish https://wiki.example.org/w/api.php`,
    )
    .action(async (paths: string[], flags: DocsFlags) => (await import("../commands/docs.js")).runDocs(paths, flags));
}
