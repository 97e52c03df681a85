import { extensionOf, isWithinIgnoringCase } from "../../../tree/paths.js";
import { defineRule } from "../../rule.js";
import type { Exclusion } from "../../subject.js";
import { gamePath, isPiece, mediaIn, mediaOf, mentionsIn } from "./mentions.js";

const naming = (file: string): Record<string, string> => ({
  "Core.lua": `local _, ns = ...\nns.icon = "Interface/AddOns/Kettle/${file}"`,
  "icon.tga": "(a picture)",
});

export default defineRule({
  code: "media-missing",
  severity: "warning",
  summary: "A texture, font or sound is named in the addon's folder, but is not in the package",
  explanation: `Players see a green square or nothing, or hear no sound. Letter case does not matter, and a texture may be
    named with either of its extensions or with none.`,
  wrong: naming("icno.tga"),
  right: naming("icon.tga"),
  word({ path, exclusion }: { path: string; exclusion: Exclusion | undefined }) {
    if (!exclusion) return [`${gamePath(path)} is not in the package`, "Add the file, or mend the path."];
    return [
      `${gamePath(path)} exists, but is left out of the package`,
      exclusion.by === "ignore"
        ? `Narrow the ignore pattern "${exclusion.pattern}".`
        : "Put it under version control, with no dot at the start of a name.",
    ];
  },
  cause: ({ path }) => path.toLowerCase(),
  dependsOnOtherFiles: true,
  checkCode(addon, report, subject) {
    const { tree, unfetched = [], exclusionOf, allowsUnused } = subject;
    const media = mediaOf(subject);
    const isMissing = (path: string): boolean =>
      media.holdsAddonOf(path) && !media.has(path) && !unfetched.some((folder) => isWithinIgnoringCase(path, folder));
    const factsOf = (path: string): { path: string; exclusion: Exclusion | undefined } => {
      const candidates = extensionOf(path) === "" ? [`${path}.tga`, `${path}.blp`] : [path];
      return { path, exclusion: candidates.map((each) => exclusionOf?.(each)).find(Boolean) };
    };
    for (const client of addon.clients) {
      const file = { path: client.graph.toc, file: tree.get(client.graph.toc) };
      for (const { value, line } of client.toc.directives)
        for (const path of mediaIn(value).filter(isMissing))
          report({ file, line: line.number }, factsOf(path), { client });
    }
    for (const file of addon.files) {
      for (const { path, line, text } of mentionsIn(file)) {
        if (!isMissing(path) || (text && isPiece(text))) continue;
        // A build for one game may leave out the media of another.
        for (const client of addon.clients)
          if (client.loads(file) && !(text && allowsUnused && client.isGuarded(text)))
            report({ file, line }, factsOf(path), { client });
      }
    }
  },
});
