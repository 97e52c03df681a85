import { describe, expect, it } from "vitest";
import { toc } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { commit, fileUrl, git, gitRepo } from "../support/repos.js";
import { scratch } from "../support/scratch.js";

const ESC = "\x1b";
const controlsIn = ({ stdout, stderr }) => `${stdout}${stderr}`.match(/(?![\t\n])[\p{Cc}\u202e]/gu) ?? [];

describe("control characters", () => {
  const files = {
    "A.toc": toc(`gone${ESC}[2J\x07\x7f\u009b\u202e.lua`, "a.lua"),
    "a.lua": `x = 1 "${ESC}]0;title\x07"`,
    ".pkgmeta": `key${ESC}c: 1`,
  };

  it.each([
    ["check"],
    ["check --json"],
    ["files"],
    ["-d"],
    [`check --${ESC}c`],
    [`check ${ESC}c`],
    [`trace a${ESC}c\rb`],
  ])("are spelt out by %j", async (line) => {
    const run = await addonsmith(line.split(" "), { cwd: gitRepo(files), env: { GITHUB_ACTIONS: "true" } });
    expect(controlsIn(run)).toEqual([]);
    expect(run.stdout + run.stderr).toContain("\\u001b");
  });

  it("keep their value in JSON", async () => {
    const { stdout } = await addonsmith(["files", "--json"], { cwd: gitRepo(files) });
    expect(JSON.parse(stdout).addons[0].files[0].path).toBe(`A/gone${ESC}[2J\x07\x7f\u009b\u202e.lua`);
  });

  it("are told from our own colours", async () => {
    const cwd = gitRepo({ "A.toc": toc(`a${ESC}[31m.lua`) });
    const { stdout } = await addonsmith(["check"], { cwd, env: { FORCE_COLOR: "1" } });
    expect(stdout).toContain(`${ESC}[31merror${ESC}[39m: a\\u001b[31m.lua`);
  });

  it("include a line break in a file's name", async () => {
    expect((await addonsmith(["check", "a\nb"], { cwd: scratch() })).stderr).toMatch(/^a\\u000ab: error/);
  });
});

describe("--quiet", () => {
  it("is a flag of every command", async () => {
    const commands = (await addonsmith(["--help"])).stdout.split("Commands:")[1].match(/(?<=^ {2})[a-z-]+(?= \[o)/gm);
    expect(commands.length).toBeGreaterThan(12);
    for (const command of commands) expect((await addonsmith([command, "--help"])).stdout).toContain("--quiet");
  });

  it.each([["check -q"], ["--quiet check"], ["-dq"]])("leaves only the result of %j", async (line) => {
    const cwd = gitRepo({ "A.toc": toc("a.lua"), "a.lua": "" }, { tag: "v1" });
    expect(await addonsmith(line.split(" "), { cwd })).toEqual({
      status: 0,
      stdout: expect.stringMatching(/^(No problems|\.release).*\n$/),
      stderr: "",
    });
  });

  it("keeps findings, warnings and errors", async () => {
    const cwd = gitRepo({ "A.toc": toc("gone.lua"), ".pkgmeta": "pakage-as: A" });
    const { stderr } = await addonsmith(["-d", "--quiet"], { cwd });
    expect(stderr).toMatch(/pakage-as.*gone\.lua.*nothing was written/s);
  });

  it("leaves out what to do next", async () => {
    const { stdout } = await addonsmith(["init", "A", "-q"], { cwd: scratch() });
    expect(stdout).toMatch(/^(Created .*\n)+$/);
  });
});

it.each(["constructor", "__proto__"])("%s is a name like any other", async (name) => {
  const library = gitRepo({ [name]: "", [`${name}.lua`]: "" });
  const cwd = gitRepo({ "README.md": "" });
  await addonsmith(["init", "--name", name], { cwd });
  commit(cwd, { ".pkgmeta": `externals:\n  ${name}:\n    url: ${fileUrl(library)}\n    type: git` });
  git(cwd, "tag", name);
  for (const line of ["fetch", "fetch", "files", `check --strict --since ${name}`])
    expect(await addonsmith(line.split(" "), { cwd })).toMatchObject({ status: 0, stdout: expect.stringMatching(/./) });
  for (const line of [name, `check -g ${name}`, `init B -g ${name}`])
    expect((await addonsmith(line.split(" "), { cwd })).status).toBe(2);
});
