import { LIMITS, mebibytes } from "../../limits.js";
import { error, warning } from "./rule.js";

/** Why a file that exists is not in the package. */
export type Exclusion =
  { readonly by: "ignore" | "alpha-only"; readonly pattern: string } | { readonly by: "untracked" | "hidden" };

export type MissingHint =
  | { readonly kind: "near"; readonly path: string }
  | { readonly kind: "submodule" | "folder"; readonly folder: string }
  | { readonly kind: "external"; readonly folder: string; readonly near: string | undefined }
  | { readonly kind: "comment" | "old-client" }
  | { readonly kind: "none"; readonly advisesPrune: boolean };

const likeMore = (others: number): string => (others > 0 ? ` (like ${others} more)` : "");

function missingFix(hint: MissingHint): string {
  if (hint.kind === "near") return `Did you mean ${hint.path}?`;
  if (hint.kind === "folder")
    return `There is no folder ${hint.folder}: add it, list it under externals, or remove the references to it.`;
  if (hint.kind === "external")
    return `The external ${hint.folder} has no such file${hint.near ? `. Did you mean ${hint.near}?` : ": correct the reference, or the external's URL, tag or path."}`;
  if (hint.kind === "submodule")
    return `The submodule ${hint.folder} is empty: run "git submodule update --init --recursive".`;
  if (hint.kind === "comment")
    return "The client takes the whole line as the name: put the comment on a line of its own.";
  if (hint.kind === "old-client")
    return "This client knows no conditions or variables, and takes them as part of the name.";
  const prunes = hint.kind === "none" && hint.advisesPrune;
  return `Add the file, or remove the reference${prunes ? " (addonsmith package --prune does that for one build)" : ""}.`;
}

function exclusionWords(exclusion: Exclusion): readonly [reason: string, fix: string] {
  if (exclusion.by === "ignore")
    return [
      `the ignore pattern "${exclusion.pattern}" matches it`,
      "Narrow the pattern, or put the reference in a do-not-package block.",
    ];
  if (exclusion.by === "alpha-only")
    return [`the alpha-only pattern "${exclusion.pattern}" matches it`, "Put the reference in an alpha block."];
  if (exclusion.by === "hidden") return ["a part of its path starts with a dot", "Rename it."];
  return ["it is not under version control", "Add it to the repository, or list it under plain-copy or externals."];
}

function syntaxWords(cause: string): readonly [message: string, fix: string] {
  // Lua quotes only the first byte of such a character, which is no text by itself.
  if (cause.endsWith("near '\uFFFD'"))
    return [
      "Lua 5.1 refuses this: a character that is not ASCII stands outside strings and comments",
      "Retype it. Look for a curly quote, a no-break space or an accent in a name.",
    ];
  return [
    `Lua 5.1 refuses this: ${cause}`,
    /more than|overflow|too (many|complex|long)/.test(cause)
      ? "Split the file or function, or keep values in a table."
      : "Mend it: none of this code would run.",
  ];
}

const LINE_FAULTS = {
  "comment-first": [
    "the TOC starts with a comment, which made client 12.0.7 reject the addon",
    "Put ## Interface on the first line.",
  ],
  indented: ["# counts only in the first column, so the client takes this line for a file", "Remove the indentation."],
  "foreign-comment": ["the client takes this line for a file", "Start a comment with #."],
  "too-long": [
    "the client drops all but the first 1024 characters of this line",
    "Shorten the line, or repeat the directive on a second one.",
  ],
  "unknown-game": [
    "the client knows no game in this condition, so the file loads everywhere",
    "Use names such as mainline, classic, vanilla or mists.",
  ],
  replaced: [
    "a later ## Interface line replaces this one, so a game that it names finds the addon out of date",
    "List all the numbers on one line, with commas between them.",
  ],
  "packager-only": [
    "the client ignores ## Interface-… lines",
    "List the numbers in ## Interface, or build with -S or -g.",
  ],
} as const;
export type LineFault = keyof typeof LINE_FAULTS;

type UnreadToc =
  | { readonly why: "name"; readonly folder: string; readonly rename: string | undefined }
  | { readonly why: "old-client"; readonly client: string; readonly folder: string }
  | { readonly why: "game-list"; readonly directive: string };

function unreadTocWords(toc: UnreadToc): readonly [message: string, fix: string] {
  if (toc.why === "name")
    return [
      `no client reads this TOC, because it is not named after its folder, ${toc.folder}`,
      toc.rename ? `Rename it to ${toc.rename}, or leave it out of the package.` : "Leave it out of the package.",
    ];
  if (toc.why === "old-client")
    return [
      `this TOC is for the ${toc.client}, which reads it only in a folder named ${toc.folder}`,
      `To build that folder, put "package-as: ${toc.folder}" in a second settings file, and name that file with -m.`,
    ];
  return [
    `## ${toc.directive} keeps out every game that this TOC has an Interface number for`,
    "Correct the list or the numbers.",
  ];
}

const NAME_FAULTS = {
  device: "is the name of a device",
  character: 'holds one of < > : " \\ | ? * or a control character',
  ending: "ends in a dot or a space",
} as const;
export type NameFault = keyof typeof NAME_FAULTS;

const ZIP_FAULTS = {
  loose: ["lies at the top of the zip, outside any addon folder", "Zip the addon's folder, not its contents."],
  wrapped: ["wraps the addon folders in one more folder", "Move the addon folders up one level."],
  backslash: [
    "has backslashes in its name, so it unpacks as a flat file outside Windows",
    "Use a zip tool that writes forward slashes.",
  ],
  unsafe: ["would unpack outside the AddOns folder", "Build the zip again with relative paths."],
  repeated: ["is in the zip twice", "Build the zip again from nothing."],
} as const;
export type ZipFault = keyof typeof ZIP_FAULTS;

/** Faults in what the client finds and loads. */
export const LOADING_RULES = {
  "file-missing": error((f: { written: string; hint: MissingHint; others: number }) => [
    `${f.written}${likeMore(f.others)} does not exist`,
    missingFix(f.hint),
  ]),
  "file-excluded": error((f: { written: string; exclusion: Exclusion }) => {
    const [reason, fix] = exclusionWords(f.exclusion);
    return [`${f.written} exists but is excluded from the package: ${reason}`, fix];
  }),
  "file-encoding": error((f: { encoding: string }) => [
    `the file is ${f.encoding.toUpperCase()}, which the game does not read`,
    "Save it as UTF-8.",
  ]),
  "xml-malformed": error((f: { cause: string }) => [
    `malformed XML: ${f.cause}`,
    "Mend it: the client loses the whole file.",
  ]),
  "include-cycle": error((f: { route: string }) => [
    `a file includes itself: ${f.route}`,
    "Remove one of these includes.",
  ]),
  "include-too-deep": error((f: { written: string }) => [
    `${f.written} is included more than ${LIMITS.includeDepth} levels deep`,
    "List the files in fewer levels.",
  ]),
  "lua-syntax": error((f: { cause: string }) => syntaxWords(f.cause)),
  "lua-too-large": error((f: { size: number }) => [
    `the file is ${mebibytes(f.size)}, and Lua over ${mebibytes(LIMITS.luaBytes)} cannot be checked`,
    "Split it, or turn this rule off to ship it unchecked.",
  ]),
  "lua50-syntax": error((f: { construct: string; instead: string }) => [
    `the 1.12 client's Lua 5.0 has no ${f.construct}`,
    `Use ${f.instead}.`,
  ]),
  "interface-missing": error((f: { game: string | undefined }) =>
    f.game
      ? [
          `the TOC has no Interface number for ${f.game}`,
          `Add one to ## Interface, or add a ## Interface-${f.game} line.`,
        ]
      : ["the TOC has no ## Interface line", 'Add one, such as "## Interface: 120105".'],
  ),
  "interface-invalid": error(({ values: [first = "", ...others] }: { values: readonly string[] }) => [
    `the Interface value "${first}"${likeMore(others.length)} is not a number`,
    /^@.*@$/.test(first)
      ? "This is no keyword of the packager: run the tool that fills it in first, or write the number."
      : "Write numbers such as 120105, with commas between them.",
  ]),
  "interface-mismatch": error((f: { numbers: readonly number[]; games: readonly string[]; label: string }) => [
    `Interface ${f.numbers.join(", ")} is for ${f.games.join(", ")}, which does not fit ${f.label}`,
    "Correct the number, or move it to the TOC or line for that game.",
  ]),
  "toc-missing": error((f: { addon: string | undefined; other: string | undefined }) => [
    f.addon
      ? `there is no ${f.addon}.toc, so the game will not see this folder`
      : "there is no addon folder with a TOC file",
    f.other
      ? `Rename ${f.other} or the folder, so that the names match.`
      : "Add a TOC that is named after the folder, and see that it is not excluded. For a library that ships without one, set toc-missing: off.",
  ]),
  "zip-shape": error((f: { entry: string; fault: ZipFault; others: number }) => [
    `${f.entry}${likeMore(f.others)} ${ZIP_FAULTS[f.fault][0]}`,
    ZIP_FAULTS[f.fault][1],
  ]),
  "case-collision": error((f: { path: string; other: string }) => [
    `${f.path} and ${f.other} differ only in letter case`,
    "Keep one: on Windows and macOS one overwrites the other.",
  ]),
  "block-unclosed": error((f: { written: string; expected: string }) => [
    `the ${f.written} block is never closed`,
    `Add ${f.expected} where it ends.`,
  ]),
  "block-unopened": error((f: { written: string; expected: string }) => [
    `${f.written} closes no block`,
    `Add ${f.expected} where the block starts, or remove this marker.`,
  ]),
  "block-misspelt": error((f: { written: string; expected: string }) => [
    `the marker ${f.written} is miswritten`,
    `Write it exactly as ${f.expected}`,
  ]),
  "block-needs-game": error((f: { written: string }) => [
    `${f.written} cannot be decided in a build for several games`,
    "Build one game with -g, or test WOW_PROJECT_ID in Lua and [AllowLoadGameType] in the TOC.",
  ]),

  "block-ignored": warning((f: { written: string; expected: string }) => [
    `the ${f.written} block has no effect, because of the spaces in its markers`,
    `Write it exactly as ${f.expected}`,
  ]),
  "duplicate-load": warning((f: { path: string; first: string; second: string }) => [
    `${f.path} is loaded twice: by ${f.first}, and by ${f.second}`,
    "Remove one: players get a warning at login.",
  ]),
  "toc-suffix-unknown": warning((f: { suffix: string; near: string | undefined }) => [
    `no current client reads a TOC with the suffix "${f.suffix}"`,
    f.near ? `Use _${f.near}.` : "Use a game's suffix, or leave the file out of the package.",
  ]),
  "toc-unread": warning(unreadTocWords),
  "toc-shadowed": warning((f: { game: string; other: string; own: string }) => [
    `${f.game} reads this TOC rather than ${f.other}, and finds no Interface number of its own in it`,
    `Add the number here, or give that game the TOC ${f.own}.`,
  ]),
  "folder-case": warning((f: { path: string; other: string }) => [
    `the folders ${f.path} and ${f.other} differ only in letter case`,
    "Spell them alike: they become one folder on Windows and macOS, but stay two on Linux.",
  ]),
  "windows-name": warning((f: { name: string; fault: NameFault; others: number }) => [
    `Windows cannot unpack ${JSON.stringify(f.name)}${likeMore(f.others)}, which ${NAME_FAULTS[f.fault]}`,
    "Rename it, or add it to ignore.",
  ]),
  "bindings-listed": warning((f: { written: string }) => [
    `${f.written} is listed, so the client also reads it as UI XML and knows none of its tags`,
    "Remove the reference: the client loads it by itself.",
  ]),
  "keyword-unreplaced": warning((f: { keyword: string }) => [
    `${f.keyword} was never replaced`,
    "Package the addon; files under plain-copy, or with an upper-case extension, keep their keywords.",
  ]),
  "toc-line-misread": warning((f: { fault: LineFault }) => LINE_FAULTS[f.fault]),
  "locale-file-missing": warning((f: { written: string; locales: string }) => [
    `${f.written} has no file for ${f.locales}`,
    "Add the files, or limit the line with [AllowLoadTextLocale].",
  ]),
  "library-order": warning((f: { library: string; provider: string }) => [
    `${f.library} is used here, but ${f.provider} loads it later`,
    "Load the library first: this works only while another addon happens to supply it.",
  ]),
  "lua-unused": warning((f: { files: number; pattern?: string | undefined; examples?: readonly string[] }) => {
    if (f.examples)
      return [
        `nothing loads this file or ${f.files - 1} more that are shipped, such as ${f.examples.join(", ")}`,
        "Load them, or add them to ignore. addonsmith check --json lists them all.",
      ];
    if (f.files === 1) return ["this file is shipped, but nothing loads it", "Load it, or add it to ignore."];
    return [
      `${f.files} ${f.pattern ? `files named ${f.pattern}` : "Lua files in this folder"} are shipped, but nothing loads them`,
      `Load them, or add ${f.pattern ? `"${f.pattern}"` : "the folder"} to ignore.`,
    ];
  }),
} as const;
