import { Command, CommanderError } from "commander";
import manifest from "../../package.json" with { type: "json" };
import { declareCommands } from "./flags/index.js";
import { noteProblem } from "./output.js";

const AFTERWORD = `
Examples:
  addonsmith -d              build the release zips here, and upload nothing
  addonsmith check           say what would fail to load
  addonsmith package --help  list the flags that release.sh has too`;

const program = new Command("addonsmith")
  .description("Package, check and publish World of Warcraft addons.")
  .version(manifest.version)
  .addHelpText("after", AFTERWORD)
  .enablePositionalOptions()
  .showHelpAfterError("Run with --help to see the options.")
  .configureOutput({ outputError: (text) => noteProblem(text.trimEnd()) })
  .exitOverride();
declareCommands(program);

// `addonsmith files | head` closes the pipe early; that is no fault.
process.stdout.on("error", (error: NodeJS.ErrnoException) => {
  if (error.code !== "EPIPE") throw error;
});

program.parseAsync().catch(async (error: unknown) => {
  if (error instanceof CommanderError) process.exitCode = error.exitCode === 0 ? 0 : 2;
  else process.exitCode = (await import("./commands/failure.js")).reportFailure(error);
});
