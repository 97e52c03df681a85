import { readdirSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, it, vi } from "vitest";
import { Spool } from "../../src/tree/spool.js";
import { TreeFile } from "../../src/tree/tree.js";
import { holdsWord } from "../../src/tree/words.js";
import { brief, build, toc } from "../support/addon.js";
import { scratch } from "../support/scratch.js";

it("a released file is made again from its source, with the same bytes and lines", () => {
  let reads = 0;
  const source = TreeFile.lazy(6, () => {
    reads += 1;
    return Buffer.from("a\nb\nc\n");
  });
  const held = source
    .held()
    .edit([{ start: 0, end: 2, text: "" }])
    .withEndings((bytes) => Buffer.from(String(bytes).toUpperCase()));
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

it("finds exactly the whole words of a file", () => {
  const text = fc.string({ unit: fc.constantFrom(..."ab_1 .\né"), maxLength: 40 });
  const word = fc.string({ unit: fc.constantFrom(..."ab_1"), minLength: 1, maxLength: 2 });
  fc.assert(
    fc.property(text, word, (contents, wanted) => {
      expect(holdsWord(TreeFile.of(contents), wanted)).toBe(contents.split(/\W/).includes(wanted));
    }),
  );
});

it("seldom reads a file again for a word that it lacks", () => {
  const bytes = Buffer.from(Array.from({ length: 2000 }, (_, n) => `[${n}] = "the same few words",`).join("\n"));
  let reads = 0;
  const file = TreeFile.lazy(bytes.length, () => {
    reads += 1;
    return bytes;
  });
  expect(Array.from({ length: 100 }, (_, n) => holdsWord(file, `Name${n}`))).not.toContain(true);
  expect(reads).toBeLessThan(25);
});

it.each(["", "absent"])("a spool gives back what it kept, and leaves no file (in tmp/%s)", (below) => {
  const folder = scratch();
  for (const name of ["TMPDIR", "TEMP"]) vi.stubEnv(name, join(folder, below));
  const spool = new Spool(4);
  const readers = ["one", "two", "", "three"].map((text) => spool.keep(Buffer.from(text)));
  vi.unstubAllEnvs();
  expect(readers.map((read) => String(read()))).toEqual(["one", "two", "", "three"]);
  const isHeld = new Set([readers[3](), readers[3]()]).size === 1;
  expect(isHeld).toBe(below === "absent");
  spool.close();
  expect(readdirSync(folder)).toEqual([]);
});
