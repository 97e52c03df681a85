import { uiXmlOf } from "../../../addon/xml.js";
import { defineRule } from "../../rule.js";
import { legibleFiles, placesIn } from "../files/read-files.js";

export default defineRule({
  code: "xml-malformed",
  severity: "error",
  summary: "An XML file is not well formed",
  explanation: `The client loses the whole file, with all that it would have loaded. The usual causes are a bare \`&\`, a
    \`--\` inside a comment, and a tag that is never closed.`,
  wrong: { "Frames.xml": '<Ui>\n  <Button text="Milk & sugar"/>\n</Ui>' },
  right: { "Frames.xml": '<Ui>\n  <Button text="Milk &amp; sugar"/>\n</Ui>' },
  word: (f: { cause: string }) => [`malformed XML: ${f.cause}`, "Mend it: the client loses the whole file."],
  cause: ({ cause }) => cause.replace(/(line|col) \d+/g, ""),
  check(subject, report) {
    for (const read of legibleFiles(subject)) {
      const fault = read.syntax === "xml" ? uiXmlOf(read.file).fault : undefined;
      if (fault) for (const place of placesIn(read, fault.line)) report(place, { cause: fault.message });
    }
  },
});
