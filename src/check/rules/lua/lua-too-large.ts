import { LIMITS, mebibytes } from "../../../limits.js";
import { defineRule } from "../../rule.js";
import { legibleFiles, placesIn } from "../files/read-files.js";
import { isTooLargeToCompile } from "./chunks.js";

export default defineRule({
  code: "lua-too-large",
  severity: "error",
  summary: `A Lua file is larger than ${mebibytes(LIMITS.luaBytes)}, so it was not compiled`,
  explanation: "Nothing is known of such a file, not even whether its syntax is right.",
  wrong: {
    inWords: `Data.lua is ${mebibytes(LIMITS.luaBytes + 1)}.`,
    files: () => ({ "Data.lua": Buffer.alloc(LIMITS.luaBytes + 1, " ") }),
  },
  right: { inWords: "The data is split into smaller files.", files: () => ({ "Items.lua": "", "Quests.lua": "" }) },
  word: (f: { size: number }) => [
    `the file is ${mebibytes(f.size)}, and Lua over ${mebibytes(LIMITS.luaBytes)} cannot be checked`,
    "Split it, or turn this rule off to ship it unchecked.",
  ],
  cause: () => "size",
  check(subject, report) {
    for (const read of legibleFiles(subject))
      if (read.syntax === "lua" && isTooLargeToCompile(read.file))
        for (const place of placesIn(read)) report(place, { size: read.file.size });
  },
});
