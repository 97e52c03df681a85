import { LIMITS, mebibytes } from "../../limits.js";
import { error, warning } from "./rule.js";

/** Why a file that exists is not in the package. */
export type Exclusion = { readonly by: "ignore"; readonly pattern: string } | { readonly by: "untracked" | "hidden" };

export type MissingHint =
  | { readonly kind: "near"; readonly path: string }
  | { readonly kind: "submodule"; readonly folder: string }
  | { readonly kind: "comment" | "old-client" | "none" };

function missingFix(hint: MissingHint): string {
  if (hint.kind === "near") return `Did you mean ${hint.path}?`;
  if (hint.kind === "submodule")
    return `The submodule ${hint.folder} is empty: run "git submodule update --init --recursive".`;
  if (hint.kind === "comment")
    return "The client takes the whole line as the name: put the comment on a line of its own.";
  if (hint.kind === "old-client")
    return "This client knows no conditions or variables, and takes them as part of the name.";
  return "Add the file, or remove the reference (--prune does that for one build).";
}

function exclusionWords(exclusion: Exclusion): readonly [reason: string, fix: string] {
  if (exclusion.by === "ignore")
    return [
      `the ignore pattern "${exclusion.pattern}" matches it`,
      "Narrow the pattern, or put the reference in a do-not-package block.",
    ];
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
  "packager-only": [
    "the client ignores ## Interface-… lines",
    "List the numbers in ## Interface, or build with -S or -g.",
  ],
} as const;
export type LineFault = keyof typeof LINE_FAULTS;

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
  "file-missing": error((f: { written: string; hint: MissingHint }) => [
    `${f.written} does not exist`,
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
  "interface-invalid": error((f: { value: string }) => [
    `the Interface value "${f.value}" is not a number`,
    "Write numbers such as 120105, with commas between them.",
  ]),
  "interface-mismatch": error((f: { value: string; game: string; label: string }) => [
    `Interface ${f.value} is for ${f.game}, which does not fit ${f.label}`,
    "Correct the number, or move it to the TOC or line for that game.",
  ]),
  "toc-missing": error((f: { addon: string | undefined; other: string | undefined }) => [
    f.addon
      ? `there is no ${f.addon}.toc, so the game will not see this folder`
      : "there is no addon folder with a TOC file",
    f.other
      ? `Rename ${f.other} or the folder, so that the names match.`
      : "Add a TOC that is named after the folder, and see that it is not excluded.",
  ]),
  "zip-shape": error((f: { entry: string; fault: ZipFault; others: number }) => [
    `${f.entry}${f.others > 0 ? ` (like ${f.others} more)` : ""} ${ZIP_FAULTS[f.fault][0]}`,
    ZIP_FAULTS[f.fault][1],
  ]),
  "case-collision": error((f: { path: string; other: string; isGeneratedChangelog: boolean }) => [
    `${f.path} and ${f.isGeneratedChangelog ? "the generated " : ""}${f.other} differ only in letter case`,
    f.isGeneratedChangelog
      ? "Name your file under manual-changelog in .pkgmeta to use it instead, or add it to ignore."
      : "Keep one: on Windows and macOS one overwrites the other.",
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
  "lua-unused": warning((f: { files: number; pattern: string | undefined }) => {
    if (f.files === 1) return ["this file is shipped, but nothing loads it", "Load it, or add it to ignore."];
    return [
      `${f.files} ${f.pattern ? `files named ${f.pattern}` : "Lua files in this folder"} are shipped, but nothing loads them`,
      `Load them, or add ${f.pattern ? `"${f.pattern}"` : "the folder"} to ignore.`,
    ];
  }),
} as const;
