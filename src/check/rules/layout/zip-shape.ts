import { defineRule, likeMore } from "../../rule.js";
import { folderPlace } from "./folders.js";
import { unseenFolders } from "./unseen-folders.js";

const FAULTS = {
  loose: ["lies at the top of the zip, outside any addon folder", "Zip the addon's folder, not its contents."],
  wrapped: ["wraps the addon folders in one more folder", "Move the addon folders up one level."],
  backslash: [
    "has backslashes in its name, so it unpacks as a flat file outside Windows",
    "Use a zip tool that writes forward slashes.",
  ],
  unsafe: ["would unpack outside the AddOns folder", "Build the zip again with relative paths."],
  repeated: ["is in the zip twice", "Build the zip again from nothing."],
} as const;
export type ZipFault = keyof typeof FAULTS;

/** The faults that only a zip can have are reported as it is read, in inspect/built.ts. */
export default defineRule({
  code: "zip-shape",
  severity: "error",
  summary: "A zip does not unpack to addon folders",
  explanation: `Players and addon managers unpack a zip straight into the AddOns folder. That fails if files lie loose at
    its top or one folder too deep, or if an entry has backslashes, \`..\` or a twin.`,
  wrong: { "Kettle-1.0/Kettle/Kettle.toc": "## Interface: 120105" },
  right: { "Kettle/Kettle.toc": "## Interface: 120105" },
  examplesAre: "zipped",
  word: (f: { entry: string; fault: ZipFault; others: number }) => [
    `${f.entry}${likeMore(f.others)} ${FAULTS[f.fault][0]}`,
    FAULTS[f.fault][1],
  ],
  cause: ({ fault }) => fault,
  check(subject, report) {
    for (const { name, wrapsAddons } of unseenFolders(subject))
      if (wrapsAddons) report(folderPlace(subject, name), { entry: name, fault: "wrapped", others: 0 });
  },
});
