import { expect, it } from "vitest";
import { changelogSection } from "../../src/project/changelog-section.js";

const section = (text, version = "v1.2.0", isTagged = true) =>
  changelogSection(text, { version, isTagged, names: ["Kettle"] });

const HEADINGS = [
  "# V",
  "## vV",
  "### Version V (2026-01-02)",
  "##V",
  "## [V] - 2026-01-02",
  "## [vV](https://a.invalid/compare/v0.9...v1.2.0) (2026-01-02)",
  "## 2026-01-02 - V",
  "## Kettle V",
  "## What is new in V",
  "## Patch 12.1.5, vV",
  "V\n=====",
  "Version V\n---",
  "-----\nvV\n-----",
  "V\n~~~~~",
  "V",
  "vV:",
  "V (2026-01-02)",
  "V - a big one",
  "V January 2, 2026",
  "Version V",
  "Ver. V:",
  "vV The big one",
  "## Changed in vV",
  "Kettle vV",
  "2026-01-02 V",
  "02.01.2026: vV",
  "**vV**",
  "== V ==",
  "[V]",
  "[size=4]V[/size]",
  "<h2>V</h2>",
];

it.each(HEADINGS)("finds the first, a middle and the last section under headings like %j", (style) => {
  const part = (version) =>
    `${style.replace(/V(?!e)/, version)}\n- Mended what 1.2.0 broke\n- 1.1.0 is gone\n2 new options\n11.0.2 support\n`;
  const versions = ["1.3.0", "11.2.0", "1.2.0.1", "1.2.0", "1.2.0-beta1", "1.1.0"];
  const text = `Changes\n\n${versions.map(part).join("\n")}`;
  for (const version of versions) {
    const expected = part(version).replace(/^-----\n/, "");
    expect(section(text, `v${version}`)).toBe(expected);
    expect(section(text.replaceAll("\n", "\r\n"), version)).toBe(expected);
  }
  expect(section(text, "v1.2")).toBeUndefined();
});

const KEPT = `# Changelog

## [Unreleased]
### Added
- Soon

## [1.2.0] - 2026-01-02
### Added
- A spout, see [the page]

### Upgrading from 1.1.0
1.1.0: nothing to do.
\`\`\`sh
# 1.0.0
\`\`\`

## [1.1.0] - 2025-01-02
- A lid

## [1.0.0]

[unreleased]: https://a.invalid/u
[1.2.0]: https://a.invalid/2
[1.1.0]: https://a.invalid/1
[The Page]: https://a.invalid/p
`;

it("keeps subsections, code, and the links that the section uses", () => {
  const links = "[1.2.0]: https://a.invalid/2\n[The Page]: https://a.invalid/p\n";
  expect(section(KEPT)).toBe(KEPT.slice(KEPT.indexOf("## [1.2.0]"), KEPT.indexOf("## [1.1.0]")) + links);
  expect(section(KEPT, "1.1.0")).toBe("## [1.1.0] - 2025-01-02\n- A lid\n\n[1.1.0]: https://a.invalid/1\n");
});

it("gives Unreleased only to an untagged build", () => {
  expect(section(KEPT, "v1.2.0-3-gabc1234", false)).toMatch(/^## \[Unreleased\]\n### Added\n- Soon\n\n\[unr/);
  expect(section(KEPT, "v1.3.0")).toBeUndefined();
});

it("takes an empty section for none", () => {
  expect([section(KEPT, "1.0.0"), section("1.2.0\n=====\n\n1.1.0\n=====\n- a")]).toEqual([undefined, undefined]);
});

it("ends at a smaller heading that is another release", () => {
  expect(section("# 1.2.0\n### Fixes\n- a\n## 1.1.1\n- b\n")).toBe("# 1.2.0\n### Fixes\n- a\n");
});

it.each([
  ["Kettle-v1.2.0", "## 1.2.0"],
  ["Grid2-1.2.0", "## Grid2 1.2.0"],
  ["v1.2.0-classic", "## 1.2.0"],
  ["Release-r1403", "Release - Revision r1403\n---"],
  ["v422", "v422"],
  ["422", "422"],
  ["2026.01.02", "## 2026.01.02"],
  ["v1.2.0", "## @project-version@"],
])("finds the tag %s under %j", (tag, heading) => {
  expect(section(`${heading}\n- a\n\n${heading.replace(/\d(?=\D*$)|@.*@/, "9")}\n- b\n`, tag)).toMatch(/\n- a\n$/);
});
