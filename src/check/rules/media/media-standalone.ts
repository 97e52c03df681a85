import { defineRule } from "../../rule.js";
import { gamePath } from "./game-path.js";

const lookingIn = (folder: string): Record<string, string> => ({
  "Libs/LibTea/LibTea.lua": `local _, ns = ...\nns.icon = "Interface/AddOns/${folder}/cup.tga"`,
  "Libs/LibTea/cup.tga": "(a picture)",
});

export default defineRule({
  code: "media-standalone",
  severity: "warning",
  summary: "An embedded library looks for its media in a folder of its own",
  explanation: "The file is there only for players who have also installed the library by itself.",
  wrong: lookingIn("LibTea"),
  right: lookingIn("Kettle/Libs/LibTea"),
  word: ({ path, copy }: { path: string; copy: string }) => [
    `this embedded library looks for ${gamePath(path)}, which is there only if it is also installed by itself`,
    `Point it at ${gamePath(copy)}, or ship the library as an addon of its own.`,
  ],
});
