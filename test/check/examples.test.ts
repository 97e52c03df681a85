import { createWriteStream, readdirSync, readFileSync } from "node:fs";
import { basename, join } from "node:path";
import { finished } from "node:stream/promises";
import { ZipArchive } from "archiver";
import { describe, expect, it } from "vitest";
import { CODES, codesOffByDefault, ruleFor } from "../../src/check/catalogue.js";
import { isDescribed, referencePage } from "../../src/check/reference.js";
import { checkAddon, packageAddon } from "../../src/index.js";
import { useInventedGame } from "../game-data/invented-game.js";
import { addonsmith, projectRoot } from "../support/cli.js";
import { scratch } from "../support/scratch.js";

async function zipOf(files) {
  const path = join(scratch(), "Kettle.zip");
  const zip = new ZipArchive();
  const written = finished(zip.pipe(createWriteStream(path)));
  for (const [name, contents] of Object.entries(files)) zip.append(Buffer.from(contents), { name });
  await Promise.all([zip.finalize(), written]);
  return path;
}

async function findingsOf(example, examplesAre) {
  const files = isDescribed(example) ? example.files() : example;
  const options = { allRules: true, next: process.env.ADDONSMITH_GAME_DATA !== undefined };
  if (examplesAre === "zipped") return (await checkAddon(await zipOf(files), options)).findings;
  if (examplesAre === "installed") return (await checkAddon(scratch(files), options)).findings;
  const paths = Object.keys(files);
  const toc = ["## Interface: 120105", ...paths.filter((path) => /\.(lua|xml)$/.test(path))].join("\n");
  const all = paths.some((path) => path.endsWith(".toc")) ? files : { "Kettle.toc": toc, ...files };
  const inFolder = Object.entries(all).map(([path, contents]) => [`Kettle/${path}`, contents]);
  const root = join(scratch(Object.fromEntries(inFolder)), "Kettle");
  if (examplesAre !== "packaged") return (await checkAddon(root, options)).findings;
  return (
    await packageAddon({ root, projectVersion: "1.0" }).catch((error) =>
      error.findings ? error : Promise.reject(error),
    )
  ).findings;
}

describe.each(CODES)("%s", (code) => {
  const { wrong, right, examplesAre, exampleGame, severity, checkLogin } = ruleFor(code);

  it("is all that its wrong example gives", async () => {
    if (exampleGame) useInventedGame(exampleGame);
    const findings = await findingsOf(wrong, examplesAre);
    expect([...new Set(findings.map((finding) => finding.code))]).toEqual([code]);
    // A fault that is certain at login is an error under any rule.
    const allowed = severity === "error" ? ["error"] : ["warning", ...(checkLogin ? ["error"] : [])];
    expect(allowed).toContain(findings[0].severity);
  });

  it("has a right example that gives nothing", async () => {
    if (exampleGame) useInventedGame(exampleGame);
    expect(await findingsOf(right, examplesAre)).toEqual([]);
  });
});

it("lists every rule, each from a file named after its code", () => {
  const folder = join(projectRoot, "src/check/rules");
  const files = readdirSync(folder, { recursive: true }).filter(
    (path) => path.endsWith(".ts") && readFileSync(join(folder, path), "utf8").includes("defineRule({"),
  );
  expect(files.map((path) => basename(path, ".ts")).sort()).toEqual(CODES);
});

it("has a current reference; scripts/rule-reference.js writes it", () => {
  expect(readFileSync(join(projectRoot, "docs/rules.md"), "utf8").replaceAll("\r", "")).toBe(referencePage());
});

describe("explain", () => {
  it("lists the rules, with their defaults", async () => {
    const { stdout } = await addonsmith(["explain", "-q"]);
    const rows = stdout
      .trimEnd()
      .split("\n")
      .map((line) => line.split(/ +/));
    expect(rows.map(([code]) => code)).toEqual(CODES);
    expect(rows.filter(([, severity]) => severity === "off").map(([code]) => code)).toEqual(codesOffByDefault());
  });

  it.each(["lua-syntax", "[Lua-Syntax: retail]"])("explains %s", async (code) => {
    const { stdout, status } = await addonsmith(["explain", code]);
    expect(status).toBe(0);
    expect(stdout).toMatch(/^lua-syntax\n.*stops a\srelease.*Wrong:.*\| cups \+= 1.*Right:.*\| cups = cups \+ 1/s);
  });

  it.each([
    ["load-ordre", "Did you mean load-order?"],
    ["constructor", "lists them all"],
  ])("refuses %s", async (code, fix) => {
    const { stderr, status } = await addonsmith(["explain", code]);
    expect([status, stderr]).toEqual([2, expect.stringContaining(fix)]);
  });
});
