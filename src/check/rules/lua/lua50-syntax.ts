import { syntaxNewerThan50 } from "../../../lua/lua50.js";
import { toByteString, withoutBom } from "../../../tree/text.js";
import { defineRule } from "../../rule.js";
import { placesIn } from "../files/read-files.js";
import { chunksIn, readAs } from "./chunks.js";

export default defineRule({
  code: "lua50-syntax",
  severity: "error",
  summary: "An addon for the 1.12 client uses syntax that its Lua 5.0 lacks",
  explanation: "Lua 5.0 has no `#`, no `%`, no `...` as a value, no `[=[` and no hexadecimal numbers.",
  wrong: { "Kettle.toc": "## Interface: 11200\nCore.lua", "Core.lua": "local cups = {}\nlocal count = #cups" },
  right: {
    "Kettle.toc": "## Interface: 11200\nCore.lua",
    "Core.lua": "local cups = {}\nlocal count = table.getn(cups)",
  },
  word: (f: { construct: string; instead: string }) => [
    `the 1.12 client's Lua 5.0 has no ${f.construct}`,
    `Use ${f.instead}.`,
  ],
  check(subject, report) {
    for (const read of readAs("5.0", subject))
      for (const { source, firstLine } of chunksIn(read))
        for (const { line, construct, instead } of syntaxNewerThan50(toByteString(withoutBom(source.read()))))
          for (const place of placesIn(read, firstLine + line - 1)) report(place, { construct, instead });
  },
});
