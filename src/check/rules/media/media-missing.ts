import { defineRule } from "../../rule.js";
import type { Exclusion } from "../../subject.js";
import { gamePath } from "./game-path.js";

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
  cause: ({ path }) => path,
});
