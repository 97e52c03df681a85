import { resolve } from "node:path";
import fc from "fast-check";
import { describe, expect, it } from "vitest";
import { InputError } from "../../src/errors.js";
import { curseSlugOf, sourceOf } from "../../src/project/externals/source.js";
import { withoutCredentials } from "../../src/project/programs/client.js";
import { entry, select } from "./support.js";

const CURSE = "https://repos.curseforge.com/wow";
const WOWACE = "https://repos.wowace.com/wow";

describe("URL rules", () => {
  it.each([
    ["git://git.curseforge.com/wow/lib/mainline.git", { type: "svn" }, "git", `${CURSE}/lib`, "", "lib"],
    ["svn://svn.wowace.com/wow/lib/mainline/trunk/Sub/", {}, "svn", `${WOWACE}/lib/trunk/Sub`, "", "lib"],
    ["http://hg.curseforge.com/wow/lib/mainline", {}, "hg", `${CURSE}/lib`, "", "lib"],
    [`${WOWACE}/lib/trunk # a comment`, {}, "svn", `${WOWACE}/lib/trunk`, "", "lib"],
    [`${WOWACE}/lib/trunk`, { curseSlug: "other" }, "svn", `${WOWACE}/lib/trunk`, "", "other"],
    [`${CURSE}/lib/Sub/Deeper`, { path: "X" }, "git", `${CURSE}/lib`, "Sub/Deeper", "lib"],
    [`${CURSE}/lib`, { type: "hg" }, "hg", `${CURSE}/lib`, "", "lib"],
    ["https://github.com/o/Lib.git/Lib", {}, "git", "https://github.com/o/Lib.git", "Lib", undefined],
    ["https://github.com/o/Lib/", { path: "./Sub/" }, "git", "https://github.com/o/Lib", "Sub", undefined],
    ["https://example.invalid/lib/trunk", {}, "git", "https://example.invalid/lib/trunk", "", undefined],
    ["svn://example.invalid/lib", {}, "svn", "svn://example.invalid/lib", "", undefined],
    ["git@example.invalid:o/lib.git", {}, "git", "git@example.invalid:o/lib.git", "", undefined],
    ["../my libs/c#", {}, "git", resolve("/my libs/c#"), "", undefined],
  ])("%s %j", (written, more, kind, url, path, slug) => {
    expect(sourceOf(entry(written, more))).toEqual({ source: { kind, url }, path });
    expect(curseSlugOf(entry(written, more))).toBe(slug);
  });

  it("turns a tags URL into a tag of the trunk", () => {
    expect(sourceOf(entry(`${WOWACE}/lib/tags/1.0/Sub`)).source).toEqual({
      kind: "svn",
      url: `${WOWACE}/lib/trunk/Sub`,
      ...select("tag", "1.0"),
    });
  });
});

describe("refusals", () => {
  it.each([
    ["--upload-pack=x", {}, "dash"],
    ["ssh://-oProxyCommand=x/lib", {}, "dash"],
    ["svn+ssh://me@%2DoProxyCommand=x/lib", {}, "dash"],
    ["ext::sh", {}, "transport"],
    ["helper://example.invalid/lib", {}, "transport"],
    ["svn+sh://example.invalid/lib", {}, "transport"],
    ["https://me:pass/word@example.invalid/lib", {}, /^its URL is malformed$/],
    ["svn://example.invalid/trunk/%2e%2E/x", {}, "leaves the repository"],
    ["lib\n--x", {}, "control character"],
    ["lib", select("commit", "--output=x"), "cannot be the name"],
    ["lib", select("tag", "../../x"), "cannot be the name"],
    ["lib", { path: "a/../.." }, "leaves the repository"],
    ["lib", { path: "..\\x" }, "leaves the repository"],
    ["lib", { type: "cvs" }, "not a type"],
  ])("%j %j", (url, more, message) => {
    expect(() => sourceOf(entry(url, more))).toThrow(message);
  });

  it("gives a safe source or an InputError for any entry", () => {
    const pieces = [
      "https://",
      "ssh://",
      "svn:",
      "ext::",
      "-",
      "..",
      "/",
      "\\",
      "@",
      ":",
      "#",
      " ",
      "a",
      "trunk",
      "tags/",
    ];
    const text = fc
      .array(fc.constantFrom(...pieces, `${CURSE}/`, "https://github.com/"))
      .map((parts) => parts.join(""));
    const property = fc.property(text, text, text, (url, name, path) => {
      let result: ReturnType<typeof sourceOf>;
      try {
        result = sourceOf(entry(url, { path, ...select("tag", name) }));
      } catch (error) {
        return error instanceof InputError;
      }
      const { source, path: inside } = result;
      return (
        !/^(-|\w+::)/.test(source.url) && !source.selector?.name.startsWith("-") && !/^\/|(^|\/)\.\.(\/|$)/.test(inside)
      );
    });
    fc.assert(property, { numRuns: 3000 });
  });
});

it("hides credentials wherever a URL stands", () => {
  expect(withoutCredentials("for 'https://me:p@ss@example.invalid/a?token=x' and https://t@example.invalid/b@2")).toBe(
    "for 'https://example.invalid/a' and https://example.invalid/b@2",
  );
});
