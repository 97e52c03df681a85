import { join } from "node:path";
import { expect, it } from "vitest";
import { mergeTree } from "../../src/merge/merge.js";
import { TreeFile } from "../../src/tree/tree.js";
import { readZip } from "../../src/tree/zip-read.js";
import { toc } from "../support/addon.js";
import { scratch } from "../support/scratch.js";

/** A zip's directory of this many empty files, with the zip64 ending that such a count needs. */
function zipWith(count) {
  const entries = Array.from({ length: count }, (_, index) => {
    const entry = Buffer.alloc(46 + 8);
    entry.writeUInt32LE(0x02014b50);
    entry.writeUInt16LE(8, 28);
    entry.write(`A/${String(index).padStart(6, "0")}`, 46);
    return entry;
  });
  const size = BigInt(count * 54);
  const [end64, locator, end] = [Buffer.alloc(56), Buffer.alloc(20), Buffer.alloc(22, 0xff)];
  end64.writeUInt32LE(0x06064b50);
  end64.writeBigUInt64LE(BigInt(count), 32);
  end64.writeBigUInt64LE(size, 40);
  locator.writeUInt32LE(0x07064b50);
  locator.writeBigUInt64LE(size, 8);
  end.writeUInt32LE(0x06054b50);
  end.fill(0, 4, 8).fill(0, 20);
  return join(scratch({ "a.zip": Buffer.concat([...entries, end64, locator, end]) }), "a.zip");
}

it("refuses a zip with more than 200,000 entries", async () => {
  expect((await readZip(zipWith(3))).files.size).toBe(3);
  await expect(readZip(zipWith(200_001))).rejects.toThrow("more than 200000 entries");
});

it("leaves an addon with Lua over 64 MiB unmerged and unread, and merges the others", async () => {
  const addon = (name) => [
    [`${name}/${name}.toc`, TreeFile.of(toc("a.lua", "b.lua", "c.lua"))],
    ...["a", "b", "c"].map((file) => [`${name}/${file}.lua`, TreeFile.of("x = 1")]),
  ];
  const huge = TreeFile.lazy(64 * 2 ** 20 + 1, () => expect.unreachable("it was read"));
  const { tree, warnings } = await mergeTree(new Map([...addon("A"), ...addon("B"), ["A/c.lua", huge]]), {
    mode: "do",
  });
  expect([...tree.keys()].filter((path) => /\/a\.lua$/.test(path))).toEqual(["A/a.lua"]);
  expect(warnings).toMatchObject([{ file: "A/c.lua", message: expect.stringContaining("limit of 64 MiB") }]);
});
