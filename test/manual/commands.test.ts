import { readdirSync } from "node:fs";
import { join } from "node:path";
import { Command } from "commander";
import { describe, expect, it } from "vitest";
import { declareCommands } from "../../src/cli/flags/index.js";
import { sampleAddon } from "../support/addon.js";
import { projectRoot } from "../support/cli.js";
import { needsPosix } from "../support/platform.js";
import { commit, git } from "../support/repos.js";
import { startSites } from "../support/sites.js";
import { NEEDS_A_HOST, prepare } from "./scenes.js";
import { asClone, blocksIn, installed, textOf, type } from "./session.js";

const PAGES = ["README.md", ...readdirSync(join(projectRoot, "docs")).map((name) => `docs/${name}`)];
/** Their `console` blocks are followed by walks.test.ts. */
const WALKED = ["README.md", "docs/starting.md", "docs/migrating.md"];
const OURS = /^(?:\w+=\S+ +)*addonsmith(?= |$)/;
const WATCHING = /^Watching/m;

/** What commander says of the line, without running it. A mention in a sentence may leave out what is required. */
function complaintAbout(line) {
  const program = new Command().enablePositionalOptions().exitOverride().version("0");
  program.configureOutput({ writeOut() {}, writeErr() {} });
  declareCommands(program);
  for (const command of program.commands) {
    // `package` takes any word that is no command, in order to refuse it.
    command.action(() => command.name() === "package" && command.args.length > 0 && command.error("no such command"));
  }
  const words =
    line
      .replace(OURS, "")
      .replace(/ +[#<>|].*/, "")
      .match(/"[^"]*"|'[^']*'|\S+/g) ?? [];
  try {
    program.parse(
      words.map((word) => word.replace(/^["']|["']$/g, "")),
      { from: "user" },
    );
    return [];
  } catch ({ code, message }) {
    return /missing|help|version/i.test(code) ? [] : [`${line}: ${message}`];
  }
}

it("knows a command that would be refused", () => {
  expect(["addonsmith chekc", "addonsmith check --sinse HEAD"].flatMap(complaintAbout)).toHaveLength(2);
});

it.each(PAGES)("%s names only commands and flags that exist", (page) => {
  const inline = textOf(page).match(/(?<=`)addonsmith [^`:]+(?=`)/g) ?? [];
  const lines = [...inline, ...blocksIn(page).flatMap(({ commands }) => commands)].filter((line) => OURS.test(line));
  expect(lines.flatMap(complaintAbout)).toEqual([]);
  expect(textOf(page)).not.toMatch(/npx --no addonsmith/);
});

describe(...needsPosix("in the sample addon, the commands work as typed"), () => {
  const stepsOf = (page) =>
    blocksIn(page)
      .filter(({ info }) => info === "sh" || !WALKED.includes(page))
      .flatMap(({ commands }) => commands.filter((line) => OURS.test(line) && !NEEDS_A_HOST.test(line)));

  it.each(PAGES.filter((page) => stepsOf(page).length > 0))("of %s", { timeout: 180_000 }, async (page) => {
    const [sites, cwd] = [await startSites(), asClone(sampleAddon())];
    commit(cwd, {});
    git(cwd, "tag", "1.2");
    git(cwd, "update-ref", "refs/remotes/origin/main", "HEAD");
    const env = { ...installed(), ...sites.env };
    const { asRun = (line) => line } = (await prepare(page, cwd, env, stepsOf(page))) ?? {};
    for (const line of stepsOf(page)) {
      const typed = asRun(line).replace("OWNER/addonsmith@REF", "owner/addonsmith@v1");
      const { status, output } = await type(typed, cwd, env, /\bwatch\b/.test(line) ? WATCHING : undefined);
      expect(status, `${line}\n${output}`).toBe(0);
    }
  });
});
