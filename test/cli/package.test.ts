import { join } from "node:path";
import { expect, it } from "vitest";
import { sampleAddon, toc, zipContents } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { gitRepo } from "../support/repos.js";
import { scratch } from "../support/scratch.js";

it("prints each zip with its size, file count and flavours", async () => {
  const { status, stdout } = await addonsmith(["-d", "--project-version", "1.0"], { cwd: sampleAddon() });
  expect(status).toBe(0);
  expect(stdout).toMatch(/^\.release\/Coinpurse-1\.0\.zip {2}[\d.]+ kB {2}24 files {2}retail, classic, mists\n/);
  expect(stdout).toContain("Coinpurse-1.0-nolib.zip");
});

it("takes release.sh's bundled flags", async () => {
  const root = gitRepo({ "A.toc": "## Interface: 120105\n## Interface-Classic: 11509\n" }, { tag: "v1" });
  const out = scratch();
  const { stdout } = await addonsmith([
    "-deluLg",
    "Classic",
    "-t",
    root,
    `-r${out}`,
    "-p",
    "0",
    "-w0",
    "-a",
    "0",
    "--json",
  ]);
  const [{ path }] = JSON.parse(stdout).zips;
  expect(path).toBe(join(out, "A-v1-classic.zip"));
  expect((await zipContents(path))["A/A.toc"]).toBe("## Interface: 11509\n");
});

it.each([
  [["--nonsense"]],
  [["chekc"]],
  [["-g", "clasic"]],
  [["--variants", "half"]],
  [["--merge", "glue"]],
  [["-n", "{x}"]],
  [["-c"]],
])("exits 2 for %j", async (args) => {
  expect(await addonsmith(args, { cwd: scratch({ "A.toc": toc() }) })).toMatchObject({ status: 2, stdout: "" });
});

it("exits 1 with file, line and fix, and no stack", async () => {
  const { status, stdout, stderr } = await addonsmith(["--json"], { cwd: scratch({ "A.toc": toc("gone.lua") }) });
  expect(status).toBe(1);
  expect(stderr).toMatch(/A\.toc:3: error: gone\.lua does not exist.*\n {2}Add the file/);
  expect(stderr).not.toMatch(/\n\s+at /);
  expect(JSON.parse(stdout)).toMatchObject({ zips: [], findings: [{ code: "file-missing" }] });
});

it("counts every warning in its total, and shows ten findings of a kind", async () => {
  const files = { "A.toc": toc(), "spare.lua": "", ".pkgmeta": "nonsense: 1\nignore:\n  - docs/" };
  const { stderr } = await addonsmith(["-d"], { cwd: scratch(files) });
  expect([stderr.match(/warning: /g).length, stderr.split("\n").at(-2)]).toEqual([3, "3 warnings in all"]);

  const broken = Array.from({ length: 12 }, (_, index) => `${index}.lua`);
  const failing = { ...files, "A.toc": toc(...broken), ...Object.fromEntries(broken.map((name) => [name, "("])) };
  const failed = await addonsmith(["-d"], { cwd: scratch(failing) });
  expect(failed.stderr.match(/\[lua-syntax/g)).toHaveLength(10);
  expect(failed.stderr).toMatch(/Not shown: 2 more lua-syntax.*\n3 warnings in all\nerror: 12 errors/);
});

it("builds nothing in a workflow that another addon's tag started", async () => {
  const cwd = gitRepo({ "Kettle/Kettle.toc": toc(), "Ladle/Ladle.toc": toc() }, { tag: "Kettle-1.2" });
  const env = { GITHUB_REF: "refs/tags/Kettle-1.2", GITHUB_REF_NAME: "Kettle-1.2" };
  const zipsOf = async (name) => JSON.parse((await addonsmith(["-d", "--json", "-t", name], { cwd, env })).stdout).zips;
  expect([(await zipsOf("Kettle")).length, (await zipsOf("Ladle")).length]).toEqual([1, 0]);
});

it("colours its output only when it may", async () => {
  const cwd = scratch({ "A.toc": toc() });
  expect((await addonsmith([], { cwd, env: { FORCE_COLOR: "1" } })).stdout).toContain("\x1b[");
  expect((await addonsmith([], { cwd, env: { FORCE_COLOR: "1", NO_COLOR: "1" } })).stdout).not.toContain("\x1b[");
});

it("has an example in every command's help", async () => {
  const { stdout } = await addonsmith(["--help"]);
  const commands = stdout
    .split("Commands:")[1]
    .split("\n\n")[0]
    .match(/(?<=^ {2})(?!help)\w+/gm);
  expect(commands).toEqual(expect.arrayContaining(["package", "check", "publish"]));
  for (const command of commands)
    expect((await addonsmith([command, "--help"])).stdout).toMatch(/Examples?:\n.*addonsmith/s);
  expect(stdout).toContain("Examples:");
});
