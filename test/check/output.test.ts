import { describe, expect, it } from "vitest";
import { include, toc, ui } from "../support/addon.js";
import { addonsmith } from "../support/cli.js";
import { needsPosix, withSlashes } from "../support/platform.js";
import { gitRepo } from "../support/repos.js";

const env = { GITHUB_ACTIONS: "true" };
/** The lines that GitHub's runner would obey. */
const commandsIn = ({ stdout, stderr }) =>
  `${stdout}\n${stderr}`.split(/[\r\n]/).filter((line) => /^\s*::|##\[/.test(line));

describe("check's text", () => {
  it("gives a folder no line, though JSON keeps one", async () => {
    const cwd = gitRepo({ "A.toc": toc(), "old/a.lua": "", "old/b.lua": "" });
    const { stdout, stderr } = await addonsmith(["check"], { cwd, env });
    expect(stdout).toMatch(/^old: warning: 2 Lua files/);
    expect(stderr).toContain("::warning file=old,title=lua-unused::");
    const { findings } = JSON.parse((await addonsmith(["check", "--json"], { cwd })).stdout);
    expect(findings).toMatchObject([{ file: "old", line: 1, isFolder: true }]);
  });

  it("counts the warnings about settings too", async () => {
    const cwd = gitRepo({ "A.toc": toc(), ".pkgmeta": "pakage-as: A" });
    const { stdout, stderr } = await addonsmith(["check"], { cwd });
    expect(stderr.match(/warning:/g)).toHaveLength(1);
    expect(stdout).toContain("0 errors, 1 warning in A");
  });
});

describe("under GitHub Actions", () => {
  it.each([[["check"]], [["check", "--json"]], [["-d"]], [["-d", "--json"]]])(
    "a Lua error stays text in %j",
    async (args) => {
      const cwd = gitRepo({ "A.toc": toc("a.lua"), "a.lua": "x = 1 [[\n\n ::error::one\n::stop-commands::x\n]]" });
      const commands = commandsIn(await addonsmith(args, { cwd, env }));
      expect(commands).toEqual([expect.stringMatching(/^::error file=a\.lua,.*%0A ::error::one%0A.*would run\.$/)]);
    },
  );

  it(...needsPosix("a file's name stays text"), async () => {
    const cwd = gitRepo({ "A.toc": toc(), "::error::a.lua": "", " ::add-mask::c.lua": "" });
    const commands = commandsIn(await addonsmith(["check"], { cwd, env }));
    expect(commands.filter((line) => !/^::warning file=[^:]*,title=[\w-]+::/.test(line))).toEqual([]);
    expect(commands.join("\n")).toContain("file= %3A%3Aadd-mask%3A%3Ac.lua,");
  });

  it("the older form of command stays text, and JSON keeps its value", async () => {
    const cwd = gitRepo({ "A.toc": toc("a##[error]b.lua") });
    const [text, json] = [
      await addonsmith(["files"], { cwd, env }),
      await addonsmith(["files", "--json"], { cwd, env }),
    ];
    expect([commandsIn(text), commandsIn(json)]).toEqual([[], []]);
    expect(JSON.parse(json.stdout).addons[0].files[0].path).toBe("A/a##[error]b.lua");
  });

  it("the ten worst of each severity are annotations, and the rest are counted", async () => {
    const twelve = (make) => Array.from({ length: 12 }, (_, index) => make(index));
    const source = toc(...twelve((index) => `gone${index}.xml`), ...twelve(() => "  # note"));
    const { stderr } = await addonsmith(["check"], { cwd: gitRepo({ "A.toc": source, "0.lua": "" }), env });
    const kinds = Array.from(stderr.matchAll(/^::(\w+) .*title=([\w-]+)/gm), ([, kind, code]) => `${kind} ${code}`);
    expect(kinds).toEqual([
      ...Array(10).fill("error file-missing"),
      ...Array(10).fill("warning toc-line-misread"),
      "notice addonsmith",
    ]);
    expect(stderr).toContain("The log has more: 2 errors, 3 warnings.");
  });
});

it("files warns of XML that it cannot follow", async () => {
  const cwd = gitRepo({
    "A.toc": toc("ui\\a.xml", "b.xml"),
    "ui/a.xml": Buffer.from(`\uFEFF${ui(include("c.xml"))}`, "utf16le"),
    "b.xml": ui("<Frame>"),
  });
  const { status, stderr } = await addonsmith(["files"], { cwd });
  expect(status).toBe(0);
  expect(withSlashes(stderr)).toMatch(
    /^b\.xml:3: warning: malformed XML.*\n.*\nui\/a\.xml:1: warning: the file is UTF-16LE/m,
  );
});
