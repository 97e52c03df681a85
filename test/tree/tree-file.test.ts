import { expect, it } from "vitest";
import { TreeFile } from "../../src/tree/tree.js";
import { brief, build, toc } from "../support/addon.js";

it("a released file is made again from its source, with the same bytes and lines", () => {
  let reads = 0;
  const source = TreeFile.lazy(6, () => {
    reads += 1;
    return Buffer.from("a\nb\nc\n");
  });
  const held = source
    .held()
    .edit([{ start: 0, end: 2, text: "" }])
    .converted((bytes) => Buffer.from(String(bytes).toUpperCase()));
  expect([held.text(), reads]).toEqual(["B\nC\n", 1]);
  const released = held.released();
  expect([released.text(), released.size, released.originLine(1), reads]).toEqual(["B\nC\n", 4, 2, 2]);
});

it("a file too large to hold is processed and checked as a small one is", async () => {
  const filler = `-- ${"x".repeat(2 ** 21)}\r\n`;
  const code = '--@do-not-package@\r\n--@end-do-not-package@\r\nV = "@project-version@"\r\n';
  const { full } = await build({ "A.toc": toc("a.lua"), "a.lua": code + filler });
  expect(full["A/a.lua"] === `V = "1.0"\n${filler.replace("\r", "")}`).toBe(true);
  const { findings } = await build({ "A.toc": toc("a.lua"), "a.lua": `${code + filler}end` }).catch((error) => error);
  expect(brief(findings)).toEqual(["lua-syntax a.lua:5"]);
});
