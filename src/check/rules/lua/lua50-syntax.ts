import { syntaxNewerThan50 } from "../../../lua/lua50.js";
import { toByteString, withoutBom } from "../../../tree/text.js";
import { defineRule } from "../../rule.js";
import { chunksRead, isTooLargeToCompile, placesInChunk } from "./chunks.js";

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
    for (const chunk of chunksRead(subject)) {
      if (chunk.dialect !== "5.0" || isTooLargeToCompile(chunk.source)) continue;
      for (const { line, construct, instead } of syntaxNewerThan50(toByteString(withoutBom(chunk.source.read()))))
        for (const place of placesInChunk(chunk, line)) report(place, { construct, instead });
    }
  },
});
