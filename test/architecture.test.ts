import { readdirSync, readFileSync } from "node:fs";
import { join, posix } from "node:path";
import { expect, it } from "vitest";
import { projectRoot } from "./support/cli.js";
import { withSlashes } from "./support/platform.js";

const read = (...path) => readFileSync(join(projectRoot, ...path), "utf8");

/** The rows of the table of folders, from the top. */
const layers = /^## Folders$.*?^\| -.*?$(.*?)\n\n/ms
  .exec(read("docs/architecture.md"))[1]
  .trim()
  .split("\n")
  .map((row) => row.split("|")[1].match(/(?<=`)[\w.-]+(?=`)/g));

const sources = readdirSync(join(projectRoot, "src"), { recursive: true })
  .map(withSlashes)
  .filter((path) => path.endsWith(".ts"));

/** Imports of types count too, and so do those made at run time. */
const imports = sources.flatMap((from) =>
  (read("src", from).match(/(?<=(?:from |import ?\(?)")\.[^"]*(?=\.js")/g) ?? []).map((path) => ({
    from,
    to: `${posix.join(from, "..", path)}.ts`,
  })),
);

const partOf = (path) => path.split("/")[0];

/** A file at the top of src/ that the table does not name serves every folder, and so lies below them. */
function depthOf(path) {
  const row = layers.findIndex((names) => names.includes(partOf(path)));
  return row < 0 ? layers.length : row;
}

const importsWhere = (test) => imports.filter(test).map(({ from, to }) => `${from} imports ${to}`);

it("the table names every folder of src/, and nothing that is gone", () => {
  const folders = new Set(sources.filter((path) => path.includes("/")).map(partOf));
  expect(
    layers
      .flat()
      .filter((name) => !sources.includes(name))
      .sort(),
  ).toEqual([...folders].sort());
});

it("no import points up the table", () => {
  expect(importsWhere(({ from, to }) => depthOf(to) > depthOf(from))).toContain("index.ts imports errors.ts");
  expect(importsWhere(({ from, to }) => depthOf(to) < depthOf(from))).toEqual([]);
});

it("no two folders of one row import each other", () => {
  const links = new Set(imports.map(({ from, to }) => `${partOf(from)} ${partOf(to)}`));
  const isMutual = ({ from, to }) => partOf(from) !== partOf(to) && links.has(`${partOf(to)} ${partOf(from)}`);
  expect(importsWhere(isMutual)).toEqual([]);
});

it.each([
  ["cli/commands/", "cli/flags/"],
  ["check/", "merge/"],
  ["check/", "project/changelog"],
])("%s never imports %s", (importer, imported) => {
  expect(importsWhere(({ from, to }) => from.startsWith(importer) && to.startsWith(imported))).toEqual([]);
});
