import { type Command, Option } from "commander";
import { MERGE_MODES } from "../../merge/modes.js";

const AFTERWORD = `
Name templates (-n FILE:LABEL; an empty side keeps its default):
  default  {package-name}-{project-version}{nolib}{classic}:{project-version}{classic}{nolib}
  values   {package-name} {project-version} {project-revision} {project-hash}
           {project-abbreviated-hash} {project-author} {project-date-iso}
           {project-date-integer} {project-timestamp} {game-type} {release-type}
  flags    {alpha} {beta} {nolib} {classic}

Examples:
  addonsmith -d                              build the zip, and upload nothing
  addonsmith -d --variants full,nolib,libs   with and without the libraries
  addonsmith -g classic -m .pkgmeta-classic  build and upload for one game`;

export function declarePackage(program: Command): void {
  program
    .command("package", { isDefault: true })
    .description("build, check and upload the release zips (the default command)")
    .option("-t, --root <dir>", "the project's folder (default: found from here)")
    .option("-r, --release-dir <dir>", "where to write (default: .release in the project)")
    .option("-m, --pkgmeta <file>", "the settings file (default: .pkgmeta or pkgmeta.yaml)")
    .option("-g, --game <game>", "a game type, or a comma list of versions")
    .option("-n, --name <template>", "the zip's name and label")
    .option("--project-version <version>", "use this version, not the one from version control")
    .option("--variants <list>", "which of full, nolib and libs to build")
    .addOption(new Option("-s, --nolib", "build only the nolib zip, without fetching externals").conflicts("variants"))
    .option("-S, --split-toc", "make a TOC for each ## Interface-Type line")
    .option("-u, --unix-line-endings", "end lines with LF, not CRLF")
    .option("--prune", "remove references to absent files")
    .addOption(
      new Option("--merge [mode]", "join neighbouring Lua and XML files").choices(MERGE_MODES).preset("loadstring"),
    )
    .option("--no-merge", "do not merge, whatever addonsmith.merge says")
    .option("--strict", "stop on any warning, before anything is uploaded")
    .option("--no-check", "do not check that the package loads")
    .option("-c, --skip-copy", "do not copy the project's files")
    .option("-e, --skip-externals", "do not fetch externals")
    .option("-l, --skip-localization", "leave localization keywords as they are")
    .option("-z, --skip-zip", "write the folders only, and upload nothing")
    .option("-d, --skip-upload", "upload nothing")
    .option("-L, --skip-curseforge", "do not upload to CurseForge")
    .option("-o, --keep-existing", "build on top of the folders in the release folder")
    .option("-p, --curseforge-id <id>", "the CurseForge project; 0 for none")
    .option("-w, --wowinterface-id <id>", "the WoWInterface addon; 0 for none")
    .option("-a, --wago-id <id>", "the Wago project; 0 for none")
    .option("--offline", "make no request: take externals from the cache")
    .option("--dry-run", "show what would be written, and what each site would get")
    .option("--json", "print the result as JSON")
    .allowExcessArguments()
    .addHelpText("after", AFTERWORD)
    .action(async (flags, command: Command) => {
      if (flags.name === "help") command.help();
      const commands = program.commands.map((other) => other.name());
      await (await import("../commands/package.js")).runPackage(flags, command.args[0], commands);
    });
}
