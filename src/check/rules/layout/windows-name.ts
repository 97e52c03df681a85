import { posix } from "node:path";
import { defineRule, likeMore } from "../../rule.js";
import { folderPlace, foldersOf } from "./folders.js";

const FAULTS = [
  ["is the name of a device", /^(con|prn|aux|nul|(com|lpt)[1-9¹²³]) *(\.|$)/i],
  ['holds one of < > : " \\ | ? * or a control character', /[<>:"|?*\\]|[^ -\u{10FFFF}]/u],
  ["ends in a dot or a space", /[. ]$/],
] as const;

export default defineRule({
  code: "windows-name",
  severity: "warning",
  summary: "Windows cannot unpack a file or folder of this name",
  explanation: `It refuses the name of a device, such as \`aux.lua\`, a name with a character such as \`?\` or \`:\`, and
    one that ends in a dot or a space.`,
  wrong: { "Kettle/Kettle.toc": "## Interface: 120105\naux.lua", "Kettle/aux.lua": 'print("Ready")' },
  right: { "Kettle/Kettle.toc": "## Interface: 120105\nHelpers.lua", "Kettle/Helpers.lua": 'print("Ready")' },
  examplesAre: "zipped",
  word: (f: { name: string; fault: string; others: number }) => [
    `Windows cannot unpack ${JSON.stringify(f.name)}${likeMore(f.others)}, which ${f.fault}`,
    "Rename it, or add it to ignore.",
  ],
  cause: ({ fault }) => fault,
  check(subject, report) {
    const { tree, findings } = subject;
    const named = [...foldersOf(subject).keys(), ...tree.keys()].map((path) => ({ path, name: posix.basename(path) }));
    for (const [fault, pattern] of FAULTS) {
      const [first, ...related] = named
        .filter(({ name }) => pattern.test(name))
        .map(({ path, name }) => ({
          ...(tree.has(path) ? { path, file: tree.get(path) } : folderPlace(subject, path)),
          name,
        }))
        .filter((place) => !findings.passesOver("windows-name", place));
      if (first) report({ ...first, related }, { name: first.name, fault, others: related.length });
    }
  },
});
