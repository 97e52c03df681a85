import fc from "fast-check";
import { beforeEach, describe, expect, it } from "vitest";
import { fetchLicense } from "../../src/project/curseforge/license.js";
import { localize } from "../../src/project/curseforge/localization.js";
import { TreeFile } from "../../src/tree/tree.js";
import { ERROR_PAGE, IDS, reply, type Sites, serve, startSites } from "../support/sites.js";

let sites: Sites;
beforeEach(async () => {
  sites = await startSites();
  sites.curseforge.exports.enUS = "";
  sites.curseforge.exports.deDE = [
    "L = L or {}",
    '--[[ L["Missing"] = "Missing"--]]',
    'L["Same"] = "Same"',
    'L["Size (%), big"] = "Größe \\"$&\\""',
  ].join("\n");
});

async function run(source, options = {}) {
  const files = new Map([["A.lua", TreeFile.of(source, "src/A.lua")]]);
  const usual = { projectId: IDS.curseforge, environment: sites.environment, offline: false };
  const { files: result, warnings } = await localize(files, { ...usual, ...options });
  const bytes = result.get("A.lua").read();
  return { bytes, text: String(bytes), warnings };
}

describe("a table of phrases", () => {
  it("replaces the keyword and what follows it, and ends with an empty line", async () => {
    const phrases = sites.curseforge.exports.deDE.replace("L = L or {}\n", "");
    const { text, warnings } = await run('a()\r\n  --@localization(locale="deDE")@ gone\r\nb()\r\n');
    expect(text).toBe(`a()\r\n  ${phrases}\n\r\nb()\r\n`);
    expect(warnings).toEqual([]);
    expect((await run('\uFEFF--@localization(locale="deDE")@')).text).toBe(`\uFEFF${phrases}\n`);
  });

  it.each([
    ['format="lua_additive_table", handle-unlocalized="english", table-name="L", handle-subnamespaces="none"', ""],
    ['same-key-is-true=true, format="lua_table"', "&true-if-value-equals-key=true&export-type=Table"],
    ['namespace="A / Options, B&C", table-name="ns.L"', "&namespaces=A/Options,B%26C&table-name=ns.L"],
    ['handle-unlocalized="ignore",escape-non-ascii="true"', "&unlocalized=Ignore&escape-non-ascii-characters=true"],
    ['handle-subnamespaces="concat"', "&concatenante-subnamespaces=true"],
  ])("is asked for with %s", async (written, query) => {
    await run(`--@localization(locale="deDE", ${written})@`);
    expect(sites.curseforge.requests.map(({ url }) => url.search)).toEqual([`?lang=deDE${query}`]);
  });

  it("comes with a warning for what the export cannot do", async () => {
    const { warnings } = await run('\n--@localization(prefix-values="x", namespace-delimiter="/")@');
    expect(warnings).toMatchObject([
      { file: "src/A.lua", line: 2, message: expect.stringContaining('prefix-values="x"') },
      { message: expect.stringContaining("enUS is used") },
    ]);
  });

  it.each([reply(404), reply(500), reply(200, ERROR_PAGE), reply(200, { errorCode: 3 }), "drop"])(
    "that cannot be fetched stops the build (%#)",
    async (fault) => {
      sites.curseforge.fail(/GET/, fault, { times: 4 });
      await expect(run('a()\n--@localization(locale="deDE")@\n')).rejects.toMatchObject({
        name: "InputError",
        file: "src/A.lua",
        line: 2,
        fix: expect.stringContaining("-l"),
      });
    },
  );

  it("is fetched once, at the same time as the others", async () => {
    const waiting = [];
    const server = await serve(
      ({ url }) =>
        new Promise((resolve) => {
          waiting.push(() => resolve(reply(200, url.searchParams.get("lang"))));
          if (waiting.length === 3) for (const answer of waiting) answer();
        }),
    );
    const environment = { ...sites.environment, urls: { ...sites.environment.urls, curseforge: server.url } };
    const source = ["deDE", "frFR", "deDE", "koKR"].map((locale) => `--@localization(locale="${locale}")@\n`);
    expect((await run(source.join(""), { environment })).text).toBe("deDE\n\nfrFR\n\ndeDE\n\nkoKR\n\n");
    expect(server.requests).toHaveLength(3);
  });
});

describe("a single phrase", () => {
  const line = (key) => `## Notes-deDE: @localization(locale="deDE", key="${key}")@!\n`;

  it("is put in place, or its line goes", async () => {
    const { text } = await run(["Missing", "Size (%), big", "Same", "Absent"].map(line).join(""));
    expect(text).toBe('## Notes-deDE: Größe \\"$&\\"!\n');
  });

  it("that cannot be fetched is a warning", async () => {
    sites.curseforge.fail(/GET/, reply(404));
    expect(await run(`${line("Same")}A.lua`)).toMatchObject({ text: "A.lua", warnings: [{ line: 1 }] });
  });
});

describe("without CurseForge", () => {
  it.each([
    ["--offline", () => ({ offline: true })],
    ["project id", () => ({ projectId: "slug" })],
    ["token", () => ({ environment: { ...sites.environment, tokens: {} } })],
  ])("keywords are removed, with a warning about %s", async (cause, options) => {
    const source = 'a() --@localization(x)@\r## Notes: @localization(key="x")@\rL.x = "@localization(key="x")@"\rb()';
    expect(await run(source, options())).toMatchObject({
      text: "a() \rb()",
      warnings: [{ message: expect.stringContaining(cause) }],
    });
    expect(sites.requestCount()).toBe(0);
  });

  it("no other line changes by a byte", async () => {
    const bytes = fc.uint8Array().map((array) => Buffer.from(array).toString("latin1"));
    const written = fc.array(fc.constantFrom('"', "\\", "=", ",", " ", "namespace", "locale", "\xe9", "%", ")", "@"));
    await fc.assert(
      fc.asyncProperty(bytes, written, bytes, async (before, pieces, after) => {
        const source = Buffer.from(`${before}\n--@localization(${pieces.join("")})@\n${after}`, "latin1");
        expect((await run(source, { offline: true })).bytes.toString("latin1")).toBe(`${before}\n\n${after}`);
      }),
    );
  });
});

describe("the licence", () => {
  it("is taken out of its wrapper", async () => {
    expect(String(await fetchLicense(IDS.curseforge, sites.environment))).toBe("The licence.\n\n  Its terms.\n");
    expect(sites.wowace.requests[0].headers).not.toHaveProperty("x-api-token");
  });

  it.each([reply(404), reply(200, `${ERROR_PAGE}${"\n<p>".repeat(9)}`), reply(200)])("is not %#", async (fault) => {
    sites.wowace.fail(/GET/, fault);
    await expect(fetchLicense(IDS.curseforge, sites.environment)).rejects.toMatchObject({
      fix: expect.stringContaining("Commit the licence"),
    });
  });
});
