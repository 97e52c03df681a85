import { join } from "node:path";
import { describe, expect, it } from "vitest";
import { FLAVOURS, flavourNamed } from "../../src/addon/flavours.js";
import { dependenciesOf, parseToc } from "../../src/addon/toc.js";
import { tocAsRead } from "../../src/addon/toc-view.js";
import { checkAddon, loadOrder } from "../../src/index.js";
import { brief, build, failure, findingsIn, toc } from "../support/addon.js";
import { gitRepo } from "../support/repos.js";
import { scratch } from "../support/scratch.js";

const lines = (...all) => [...all, "## Version: 1", ""].join("\n");
const numbered = (numbers, ...rest) => lines(`## Interface: ${numbers}`, ...rest);
const inFolder = (name, files) =>
  join(scratch(Object.fromEntries(Object.entries(files).map(([path, text]) => [`${name}/${path}`, text]))), name);

describe("check, package and files agree on", () => {
  const family = (...directives) => ({
    "A.toc": numbered("120105, 11509", ...directives, "[Family]\\x.lua"),
    "Mainline/x.lua": "",
  });
  it.each([
    ["an allow list", family("## AllowLoadGameType: standard"), ["retail"]],
    ["an exclude list", family("##excludeloadgametype : Classic"), ["retail"]],
    ["lists that add up", family("## AllowLoadGameType: mainline", "## AllowLoadGameType: mists"), ["retail"]],
    [
      "a list of unknown games",
      { "A.toc": numbered("120105, 11509", "## AllowLoadGameType: x") },
      ["retail", "classic"],
    ],
    ["a conditional Interface line", { "A.toc": numbered("120105 [AllowLoadGameType standard]") }, ["retail"]],
    [
      "an Interface line for each game",
      { "A.toc": numbered(120105, "## Interface: [AllowLoadGameType vanilla] 11509, 50504") },
      ["retail", "classic"],
    ],
    ["a TOC in another letter case", { "A.toc": toc(), "a_mists.TOC": numbered(50504) }, ["retail", "mists"]],
    ["a BOM, CRLF and odd spacing", { "A.toc": "\uFEFF##interface :\t11509 ,50504\r\n" }, ["classic", "mists"]],
    [
      "a number for the author alone",
      { "A.toc": numbered(11509, "#@do-not-package@", "## Interface: 120105", "#@end-do-not-package@") },
      ["classic"],
    ],
    [
      "a number in each game's block",
      {
        "A.toc": lines(
          ...["#@version-retail@", "## Interface: 120105", "#@end-version-retail@"],
          ...["#@version-classic@", "## Interface: 11509", "#@end-version-classic@"],
        ),
      },
      ["retail"],
    ],
    [
      "an Interface line that a later one replaces",
      { "A.toc": numbered(120105, "## Interface: 11509") },
      ["classic"],
      ["toc-line-misread A.toc:1"],
    ],
    [
      "an Interface line that its own game never sees",
      { "A.toc": numbered(120105, "## Interface: 11509 [AllowLoadGameType mists]") },
      ["retail"],
      ["interface-mismatch A.toc:2"],
    ],
    [
      "a TOC for an old client's folder",
      { "A.toc": numbered(11200), "A-tbc.toc": numbered(20400, "gone.lua") },
      ["1.12"],
      ["toc-unread A-tbc.toc:1"],
    ],
  ])("%s", async (_, files, flavours, findings = []) => {
    const root = gitRepo(files);
    const [checked, orders, built] = [await checkAddon(root), await loadOrder(root), await build(root)];
    expect([brief(checked.findings), brief(built.findings)]).toEqual([findings, findings]);
    const ofZip = (await checkAddon(built.zips[0].path)).flavours;
    const views = [checked.flavours, orders.map(({ flavour }) => flavour), built.zips[0].flavours, ofZip];
    expect(views).toEqual([flavours, flavours, flavours, flavours]);
  });

  it.each([
    ["120105 11509", "interface-invalid"],
    ["120105 [AllowLoadGameType vanilla]", "interface-mismatch"],
  ])("refusing the Interface %s", async (value, code) => {
    const root = gitRepo({ "A.toc": numbered(value) });
    const expected = [`${code} A.toc:1`];
    expect([brief((await checkAddon(root)).findings), brief((await failure(root)).findings)]).toEqual([
      expected,
      expected,
    ]);
  });
});

describe("a directive", () => {
  it("is read as each client reads it", () => {
    const source = lines(
      ...["## Title: a", "## title: b [AllowLoadGameType mists]", "## Title: c [AllowLoadTextLocale deDE]"],
      ...["## Dependencies: X", "## Dependencies: Y [ExcludeLoadGameType mists]"],
    );
    const valuesOn = (game) => tocAsRead(parseToc(source), flavourNamed(game)).directives.map(({ value }) => value);
    expect([valuesOn("retail"), valuesOn("mists")]).toEqual([
      ["a", "X", "Y", "1"],
      ["b", "X", "1"],
    ]);
  });

  it.each([
    [["## Title: Lamp [AllowLoadGameType standard]"], "Lamp"],
    [["## Title: Old Lamp [AllowLoadGameType classic]", "##Title : Lamp [beta]"], "Lamp [beta]"],
  ])("%j gives the changelog its title without a condition", async (titles, title) => {
    const { full } = await build(gitRepo({ "A.toc": toc(...titles) }));
    expect(full["A/CHANGELOG.md"].split("\n")[0]).toBe(`# ${title}`);
  });

  it("that keeps a game out lets -g build the other addons for it", async () => {
    const files = {
      ".pkgmeta": "move-folders:\n  A/B: B",
      "A.toc": numbered("120105, 11509"),
      "B/B.toc": numbered(120105, "## AllowLoadGameType: standard"),
    };
    expect(await build(files, { game: "classic" })).toMatchObject({ findings: [], zips: [{ flavours: ["classic"] }] });
  });

  it("that keeps every game out is reported", async () => {
    const files = (list) => ({ "A.toc": toc(`## AllowLoadGameType: ${list}`) });
    expect(brief((await build(files("vanilla"))).findings)).toEqual(["toc-unread A.toc:3"]);
    expect(await findingsIn(files("plunderstorm"))).toEqual([]);
  });
});

describe("the TOC that a client picks", () => {
  it("is Forever's own when -S writes _Mainline", async () => {
    const { zips, findings } = await build(
      { "A.toc": numbered(16001, "## Interface-Retail: 120105") },
      { splitToc: true },
    );
    expect(findings).toEqual([]);
    expect((await loadOrder(zips[0].path)).map(({ flavour, toc }) => [flavour, toc])).toEqual([
      ["retail", "A/A_Mainline.toc"],
      ["forever", "A/A_Camelot.toc"],
    ]);
  });

  it.each([
    [{ "A.toc": numbered(16001), "A_Mainline.toc": toc() }, "A_Mainline.toc", "forever"],
    [{ "A.toc": numbered(50504), "A_Classic.toc": numbered(11509) }, "A_Classic.toc", "mists"],
    [{ "A.toc": numbered(38002), "A_Wrath.toc": numbered(30405) }, "A_Wrath.toc", "titan"],
    [{ "A.toc": numbered(20506), "A-tbc.toc": numbered(20400) }, "A-tbc.toc", "bcc"],
  ])("%# must have a number for it", async (files, file, flavour) => {
    const shadowed = (await findingsIn(files)).filter(({ code }) => code === "toc-shadowed");
    expect(shadowed).toMatchObject([{ file, flavours: [flavour], severity: "warning" }]);
  });

  it("may repeat a number of the plain TOC", async () => {
    expect(await findingsIn({ "A.toc": numbered("120105, 50503"), "A_Mists.toc": numbered(50504) })).toEqual([]);
  });
});

describe("a TOC that no client reads", () => {
  it.each(["A", "checkout"])("does not name the package in a folder %s", async (folder) => {
    const built = await build(inFolder(folder, { "A_Mists.toc": numbered(50504), "A_Old.toc": toc() }));
    expect([built.package, brief(built.findings)]).toEqual(["A", ["toc-suffix-unknown A_Old.toc:1"]]);
  });

  it.each([
    ["A", "Aa"],
    ["Lamp", "Lmp"],
  ])("is reported if %s is misspelt as %s", async (name, slip) => {
    const files = { [`${name}_Mainline.toc`]: toc(), [`${slip}_Mists.toc`]: numbered(50504, "m.lua"), "m.lua": "" };
    expect((await build(inFolder(name, files))).findings).toMatchObject([
      { code: "toc-unread", file: `${slip}_Mists.toc`, fix: expect.stringContaining(`to ${name}_Mists.toc`) },
    ]);
  });

  it("is built for its own folder in the way that is advised", async () => {
    const files = { "A.toc": numbered(11200), "A-tbc.toc": numbered(20400), "A-wotlk.toc": numbered(30300) };
    const root = gitRepo({ ...files, ".pkgmeta": "", ".pkgmeta-tbc": "package-as: A-tbc" });
    const { findings, warnings } = await build(root);
    expect([findings.map(({ fix }) => /package-as: [\w-]+/.exec(fix)[0]), warnings]).toEqual([
      ["package-as: A-tbc", "package-as: A-wotlk"],
      [],
    ]);
    expect(await build(root, { pkgmeta: join(root, ".pkgmeta-tbc") })).toMatchObject({
      zips: [{ folders: ["A-tbc"], flavours: ["2.4.3"] }],
      findings: [],
    });
  });

  it("names the package if it is an old client's only one, unless its suffix is spelt as a game's", async () => {
    expect((await build({ "A-tbc.toc": numbered(20400) })).package).toBe("A-tbc");
    expect((await build({ "A_TBC.toc": numbered(20400) })).package).toBe("A");
  });
});

it("a stray end marker in a TOC is a warning", async () => {
  const { findings } = await build({ "A.toc": toc("#@end-non-debug@", "a.lua"), "a.lua": "" });
  expect(findings).toMatchObject([{ code: "block-unopened", severity: "warning", line: 3 }]);
});

it("reads dependencies as Blizzard writes them", () => {
  const lines = "## RequiredDep: A B\n## RequiredDep: C,D\n## OptionalDep: E\n## X-Dep: F";
  expect(dependenciesOf(tocAsRead(parseToc(lines), FLAVOURS[0]))).toEqual(["A", "B", "C", "D", "E"]);
});
