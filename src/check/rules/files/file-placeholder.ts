import { posix } from "node:path";
import { append } from "../../../model/maps.js";
import { extensionOf } from "../../../tree/paths.js";
import type { FileTree, TreeFile } from "../../../tree/tree.js";
import { defineRule, likeMore, type Report } from "../../rule.js";
import type { Subject } from "../../subject.js";

const PLACEHOLDERS = {
  lfs: ["a Git LFS pointer", 'Run "git lfs pull", or give actions/checkout the input lfs: true.'],
  annex: ["a git-annex pointer", 'Run "git annex get".'],
  link: ["a link that was checked out as text", "Check out again with links turned on, or commit a copy."],
} as const;
type Placeholder = keyof typeof PLACEHOLDERS;

export interface Facts {
  readonly kind: Placeholder;
  readonly others: number;
  readonly external: string | undefined;
}

export default defineRule({
  code: "file-placeholder",
  severity: "error",
  summary: "A file is a Git LFS or git-annex pointer, or a link that was checked out as text",
  explanation: `Players would get a few lines of text instead of the texture, font or sound. It is only a warning if the
    game reads none of the files, as for a PNG or JPEG that no code names. \`--no-check\` does not skip this rule.`,
  wrong: { "icon.tga": "version https://git-lfs.github.com/spec/v1\noid sha256:4d7a2146\nsize 16402" },
  right: { inWords: "icon.tga holds the picture.", files: () => ({ "icon.tga": new Uint8Array(18) }) },
  word: (f: Facts) => [
    `this file${likeMore(f.others)} is ${PLACEHOLDERS[f.kind][0]}, without its contents`,
    f.external && f.kind === "lfs"
      ? `It comes from the external ${f.external}: run "git lfs install", and delete addonsmith's cache.`
      : PLACEHOLDERS[f.kind][1],
  ],
  cause: ({ kind }) => kind,
  check: reportPlaceholders,
});

/** Git LFS's own bound on a pointer. */
const LONGEST_PLACEHOLDER = 1024;
const LONGEST_NAME = 255;
const LFS_POINTER =
  /^version https:\/\/(git-lfs|hawser)\.github\.com\/spec\/v1\r?\n(ext-.*\r?\n)*oid \w+:[0-9a-f]+\r?\nsize \d+\s*$/;
const ANNEX_POINTER = /^(\/|(\.\.\/)*\.git\/)annex\/objects\/\S+--\S+\s*$/;
const CODE = /\.(lua|xml|toc)$/i;
const GAME_MEDIA = /\.(tga|blp|ttf|otf|ogg|mp3|wav|m2)$/i;
/** The game reads these too, but most are screenshots. */
const PICTURES = /\.(png|jpe?g)$/i;

function placeholderIn(path: string, file: TreeFile): Placeholder | undefined {
  if (file.size === 0 || file.size > LONGEST_PLACEHOLDER) return undefined;
  const text = file.text();
  if (LFS_POINTER.test(text)) return "lfs";
  if (ANNEX_POINTER.test(text)) return "annex";
  // Where links are turned off, as on Windows by default, git and svn write the target's name instead.
  const isOneName = /^[ -~\x80-\xff]+$/.test(text) && extensionOf(text) === extensionOf(path);
  return isOneName && (GAME_MEDIA.test(path) || PICTURES.test(path)) ? "link" : undefined;
}

/** The stretches of the code that end in a picture's extension, in lower case. */
function mentionsOfPictures(tree: FileTree): string {
  const code = [...tree].filter(([path]) => CODE.test(path));
  const stretches = code.flatMap(([, file]) => {
    const text = file.read().toString().toLowerCase();
    const ends = Array.from(text.matchAll(/\.(png|jpe?g)/g), (match) => match.index + match[0].length);
    return ends.map((end) => text.slice(Math.max(0, end - LONGEST_NAME), end));
  });
  return stretches.join("\n");
}

function firstReadByGame(paths: readonly string[], tree: FileTree): string | undefined {
  let mentions: string | undefined;
  return paths.find((path) => {
    if (!PICTURES.test(path)) return CODE.test(path) || GAME_MEDIA.test(path);
    mentions ??= mentionsOfPictures(tree);
    return mentions.includes(posix.basename(path).toLowerCase());
  });
}

/** One command mends all the files of a kind, so they make one finding. It is an error only if the game reads one. */
function reportPlaceholders({ tree, externalOf }: Pick<Subject, "tree" | "externalOf">, report: Report<Facts>): void {
  const found = new Map<Placeholder, string[]>();
  for (const [path, file] of tree) {
    const kind = placeholderIn(path, file);
    if (kind) append(found, kind, path);
  }
  for (const [kind, paths] of found) {
    const needed = firstReadByGame(paths, tree);
    const path = needed ?? paths[0] ?? "";
    const facts = { kind, others: paths.length - 1, external: externalOf?.(path) };
    report({ path, file: tree.get(path) }, facts, needed ? undefined : "warning");
  }
}

/** For a build that runs no other rule. */
export function checkPlaceholders(subject: Pick<Subject, "tree" | "findings" | "externalOf">): void {
  reportPlaceholders(subject, subject.findings.reporter("file-placeholder"));
}
