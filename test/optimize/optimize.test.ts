import { chmodSync, existsSync, readFileSync, rmSync, statSync, symlinkSync, utimesSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { InputError } from "../../src/errors.js";
import { MERGE_MODES } from "../../src/merge/modes.js";
import { optimizeAddons, restoreAddons } from "../../src/optimize/optimize.js";
import { parseRecord } from "../../src/optimize/record.js";
import { toc, ui } from "../merge/client.js";
import { addonsmith } from "../support/cli.js";
import { scratch, writeFiles } from "../support/scratch.js";
import { ADDONS, behaviourOf, snapshot, withoutBackups } from "./addons-folder.js";

const BACKUP_OF_A = ".addonsmith-backup/addons/A";
const write = (root, merge) => optimizeAddons(root, { merge, write: true });
const within = (addon, root) => snapshot(join(root, addon));

async function optimized(files = ADDONS, merge = "loadstring") {
  const root = scratch(files);
  const before = snapshot(root);
  await write(root, merge);
  return { root, before };
}

/** The fixture calls `record`, which only the test's own client has. */
async function faultsIn(root) {
  const { findings } = JSON.parse((await addonsmith(["check", root, "--json"])).stdout);
  return findings
    .filter(({ message }) => !message.includes("record"))
    .map(({ code, file, line }) => `${code} ${file}:${line}`);
}

test("the command previews, writes, has nothing more to do, and restores", async () => {
  const root = scratch(ADDONS);
  const before = snapshot(root);
  const run = (...flags) => addonsmith(["optimize", root, ...flags]);

  const preview = await run("--merge");
  expect(preview.stdout.split("\n")).toEqual([
    "A: 2 references to absent files pruned, 5 files merged into 2",
    expect.stringMatching(/A\/Libs\/embeds.xml:2: X\\X.xml/),
    "  A/A.toc:3: Tests.lua",
    "B: 1 reference to absent files pruned",
    "  B/B.toc:2: gone.lua",
    "Files opened (retail): 8 -> 5",
    "Files opened (classic): 4 -> 2",
    "This is a preview. Add --write to change 2 addons.",
    "",
  ]);
  expect(preview.stderr.match(/ForceTaint_Strong/g)).toHaveLength(1);
  expect(snapshot(root)).toEqual(before);

  expect((await run("--merge", "--write")).stdout).toContain("Changed 2 addons.");
  expect(await faultsIn(root)).toEqual(["text-not-utf8 A/Libs/L/l.lua:1"]);
  expect((await run("--merge", "--write")).stdout).toBe("Nothing to do: 2 addons already optimized.\n");
  expect(await run("--restore")).toMatchObject({ status: 0, stdout: "Restored 2 addons.\n" });
  expect(snapshot(root)).toEqual(before);
});

test.each([
  ["a folder that does not exist", ["none", "--write"], 1, "no such file or folder"],
  ["one addon", ["A"], 1, "this is one addon, not a folder of addons"],
  ["a folder with no addon", ["A/Libs", "--write"], 1, "there is no addon in this folder"],
  ["an unknown mode", [".", "--merge", "fast"], 2, "loadstring, function, do"],
  ["--restore with --merge", [".", "--restore", "--merge"], 2, "cannot be used with"],
])("the command refuses %s", async (_, args, status, message) => {
  const cwd = scratch(ADDONS);
  const before = snapshot(cwd);
  expect(await addonsmith(["optimize", ...args], { cwd })).toMatchObject({
    status,
    stderr: expect.stringContaining(message),
  });
  expect(snapshot(cwd)).toEqual(before);
});

test("without --merge only the references to absent files go", async () => {
  const root = scratch(ADDONS);
  const before = snapshot(root);
  await write(root);
  expect(withoutBackups(snapshot(root))).toEqual({
    ...before,
    "A/A.toc": before["A/A.toc"].replace("Tests.lua\n", ""),
    "A/Libs/embeds.xml": before["A/Libs/embeds.xml"].replace('<Include file="X\\X.xml"/>\n', ""),
    "B/B.toc": toc(["b.lua"]),
  });
});

test.each(MERGE_MODES)("--merge %s keeps behaviour, is idempotent and can be undone", async (mode) => {
  const { root, before } = await optimized(ADDONS, mode);
  const after = snapshot(root);
  expect(after).not.toHaveProperty(["A/Libs/m.lua"]);
  expect(await behaviourOf(root)).toEqual(await behaviourOf(scratch(ADDONS)));
  for (const again of [mode, undefined]) expect((await write(root, again)).addons).toEqual([]);
  expect(snapshot(root)).toEqual(after);
  await restoreAddons(root);
  expect(snapshot(root)).toEqual(before);
});

test("any series of runs ends as its last would alone, and one restore undoes them all", async () => {
  const root = scratch(ADDONS);
  const before = snapshot(root);
  for (const mode of [undefined, "function", "do"]) await write(root, mode);
  expect(snapshot(root)).toEqual(snapshot((await optimized(ADDONS, "do")).root));
  await restoreAddons(root);
  expect(snapshot(root)).toEqual(before);
});

test("a restore brings back times and modes", async () => {
  const root = scratch(ADDONS);
  const file = join(root, "A/Libs/m.lua");
  utimesSync(file, 1e9, 1e9);
  chmodSync(file, 0o444);
  const { mode } = statSync(file);
  await write(root, "do");
  await restoreAddons(root);
  expect(statSync(file)).toMatchObject({ mode, mtimeMs: 1e12 });
});

describe("an addon that was changed since", () => {
  const NEW_VERSION = { "A/A.toc": toc(["Libs\\m.lua", "new.lua"]), "A/Libs/m.lua": "record(2)", "A/new.lua": "" };
  const remove = (root) => rmSync(join(root, "A"), { recursive: true });

  test.each([
    ["replaced", (root) => remove(root) ?? writeFiles(root, NEW_VERSION)],
    ["unpacked over", (root) => writeFiles(root, NEW_VERSION)],
    ["given back a merged file, with other contents", (root) => writeFiles(root, { "A/Libs/m.lua": "record(2)" })],
    ["changed in a file that was not merged", (root) => writeFiles(root, { "A/a.lua": "record(2)" })],
    ["removed", remove],
  ])("is not restored when it was %s, but the others are", async (_, change) => {
    const { root } = await optimized();
    change(root);
    const ofA = () => Object.entries(snapshot(root)).filter(([path]) => /(^|addons\/)A(\/|$)/.test(path));
    const changed = ofA();
    expect(await restoreAddons(root)).toEqual({
      restored: ["B"],
      outdated: [{ addon: "A", backup: join(root, BACKUP_OF_A) }],
    });
    expect(ofA()).toEqual(changed);
  });

  test("is not restored when its author made the very change that pruning had", async () => {
    const { root } = await optimized();
    writeFiles(root, { "B/B.toc": toc(["b.lua"]), "B/b.lua": "record('version 2')" });
    const { stderr } = await addonsmith(["optimize", root, "--restore"]);
    expect(stderr).toContain("B was updated, edited or removed since");
    expect(within("B", root)["B.toc"]).toBe(toc(["b.lua"]));
  });

  test("is optimized afresh, restores to the new version, and keeps its old backup", async () => {
    const { root } = await optimized();
    remove(root);
    const updated = within("A", writeFiles(root, NEW_VERSION));
    expect((await write(root, "loadstring")).addons.map(({ name }) => name)).toEqual(["A"]);
    await restoreAddons(root);
    expect(within("A", root)).toEqual(updated);
    expect(readFileSync(join(root, ".addonsmith-backup/outdated/A.1/files/one.xml"), "utf8")).toBe(ADDONS["A/one.xml"]);
  });
});

test("a file that a newly installed addon loads comes back out of its bundle", async () => {
  const { root } = await optimized();
  await write(writeFiles(root, { "D/D.toc": toc(["..\\A\\Libs\\m.lua"]) }), "loadstring");
  expect(await behaviourOf(root)).toContain("m D table of D");
});

test("working copies, links, the game's own addons and UTF-16 TOCs are left alone", async () => {
  const addon = (name) => ({
    [`${name}/${name}.toc`]: toc(["gone.lua", "a.lua", "b.lua"]),
    [`${name}/a.lua`]: "",
    [`${name}/b.lua`]: "",
  });
  const elsewhere = scratch(addon("Linked"));
  const root = scratch({
    ...["Dev", "Blizzard_X", "Holder", "Wide"].reduce((files, name) => Object.assign(files, addon(name)), {}),
    "Dev/.git/HEAD": "",
    "Wide/Wide.toc": Buffer.from(`\uFEFF${toc(["a.lua"])}`, "utf16le"),
  });
  symlinkSync(join(elsewhere, "Linked"), join(root, "Linked"), "junction");
  symlinkSync(join(elsewhere, "Linked"), join(root, "Holder/Libs"), "junction");
  const before = [snapshot(root), snapshot(elsewhere)];
  const { leftAlone } = await write(root, "do");
  expect([...leftAlone.keys()].sort()).toEqual(["Blizzard_X", "Dev", "Holder", "Linked", "Wide"]);
  expect([snapshot(root), snapshot(elsewhere)]).toEqual(before);
});

test("a load file in UTF-16 is named", async () => {
  const root = scratch({ "A/A.toc": toc(["x.xml"]), "A/x.xml": Buffer.from(`\uFEFF${ui("")}`, "utf16le") });
  expect((await write(root)).warnings).toEqual([{ file: "A/x.xml", message: expect.stringContaining("UTF-16") }]);
});

test("a reference that may work after all is not pruned", async () => {
  const root = scratch({
    "A/A.toc": toc([".hidden\\a.lua", "caf\u00E9.lua", "..\\NotInstalled\\x.lua", "x.xml"]),
    "A/.hidden/a.lua": "",
    "A/cafe\u0301.lua": "",
    "A/x.xml": ui('<Script file=".hidden\\a.lua"/>'),
  });
  expect((await write(root)).addons).toEqual([]);
});

test.each([
  ["a damaged file", "files/one.xml", "<Ui/>", /backup file is damaged/],
  ["a damaged record", "record.json", "{", /record is damaged/],
  ["a later version", "record.json", '{"version":2}', /has version 2/],
])("a backup with %s is refused, and the addon stays whole", async (_, path, contents, message) => {
  const { root } = await optimized();
  writeFiles(root, { [`${BACKUP_OF_A}/${path}`]: contents });
  const before = within("A", root);
  await expect(restoreAddons(root)).rejects.toThrow(message);
  await expect(write(root, "do")).rejects.toThrow(message);
  expect(within("A", root)).toEqual(before);
});

test("a record is read or refused, and never names a file outside its addon", () => {
  const record = (path) => JSON.stringify({ version: 1, others: "", files: [{ path, before: null, after: null }] });
  expect(parseRecord(record("x.lua"), "r").files).toHaveLength(1);
  expect(() => parseRecord(record("../B/b.lua"), "r")).toThrow(/damaged/);
  const odd = fc.jsonValue().map((files) => JSON.stringify({ version: 1, others: "", files: [files] }));
  fc.assert(
    fc.property(fc.oneof(fc.string(), fc.json(), odd), (json) => {
      expect(() => parseRecord(json, "r")).toThrow(InputError);
    }),
  );
});

test("a run is refused while another is at work", async () => {
  const root = scratch({ ...ADDONS, [`.addonsmith-backup/${process.pid}.lock`]: "" });
  const { status, stderr } = await addonsmith(["optimize", root, "--write"]);
  expect([status, stderr]).toEqual([1, expect.stringContaining(`another addonsmith (process ${process.pid})`)]);
  expect(existsSync(join(root, BACKUP_OF_A))).toBe(false);
});

test("a merged library's spare files do not become findings", async () => {
  const library = { "A/Libs/L/l.lua": 'if LibStub then LibStub:NewLibrary("L", 1) end', "A/Libs/L/spare.lua": "" };
  const { root } = await optimized({ ...ADDONS, ...library });
  expect(await faultsIn(root)).toEqual([]);
});
