import { type Command, Option } from "commander";
import type { PublishFlags } from "../commands/publish.js";

function siteList(flags: string, description: string): Option {
  return new Option(flags, description).argParser((list, earlier: string[] = []) => [
    ...earlier,
    ...list.split(",").map((name) => name.trim().toLowerCase()),
  ]);
}

export function declarePublish(program: Command): void {
  program
    .command("publish")
    .description("upload the last build to the sites that lack it")
    .option("-t, --root <dir>", "the project's folder, where .env is (default: found from here)")
    .option("-r, --release-dir <dir>", "where the build is (default: <root>/.release)")
    .addOption(siteList("--skip <sites>", "leave out these of curseforge, wowinterface, wago, github"))
    .addOption(siteList("--force <sites>", "upload to these even if they have, or may have, the build"))
    .option("--dry-run", "show what would go where, and make no request")
    .option("--json", "print the results as JSON")
    .addHelpText("after", "\nExample:\n  addonsmith package -d   # build, and look the zip over\n  addonsmith publish")
    .action(async (flags: PublishFlags) => (await import("../commands/publish.js")).runPublish(flags));
}
