import { topFolderOf } from "../../../tree/paths.js";
import { defineRule } from "../../rule.js";
import { gamePath, isPiece, mediaOf, mentionsIn } from "./mentions.js";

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
  cause: ({ path }) => topFolderOf(path),
  checkCode(addon, report, subject) {
    const media = mediaOf(subject);
    for (const file of addon.files) {
      for (const { path, line, text } of file.path.split("/").length > 2 ? mentionsIn(file) : []) {
        const at = file.path.toLowerCase().lastIndexOf(`/${topFolderOf(path).toLowerCase()}/`);
        const copy = `${file.path.slice(0, at)}/${path}`;
        if (at >= 0 && !media.holdsAddonOf(path) && media.has(copy) && !(text && isPiece(text)))
          report({ file, line }, { path, copy });
      }
    }
  },
});
