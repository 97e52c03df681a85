import { posix } from "node:path";
import { extensionOf } from "../../tree/paths.js";
import type { FileTree, TreeFile } from "../../tree/tree.js";
import type { Subject } from "../subject.js";
import type { Placeholder } from "../wording/release.js";

/** Git LFS's own bound on a pointer. */
const LONGEST_PLACEHOLDER = 1024;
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

function isReadByGame(path: string, tree: FileTree): boolean {
  if (!PICTURES.test(path)) return CODE.test(path) || GAME_MEDIA.test(path);
  const name = posix.basename(path).toLowerCase();
  return [...tree].some(([other, file]) => CODE.test(other) && file.read().toString().toLowerCase().includes(name));
}

/** One command mends all the files of a kind, so they make one finding. It is an error only if the game reads one. */
export function checkPlaceholders({
  tree,
  findings,
  externalOf,
}: Pick<Subject, "tree" | "findings" | "externalOf">): void {
  const found = new Map<Placeholder, string[]>();
  for (const [path, file] of tree) {
    const kind = placeholderIn(path, file);
    if (kind) found.set(kind, [...(found.get(kind) ?? []), path]);
  }
  for (const [kind, paths] of found) {
    const needed = paths.find((path) => isReadByGame(path, tree));
    const path = needed ?? paths[0] ?? "";
    const facts = { kind, others: paths.length - 1, external: externalOf?.(path) };
    findings.add("file-placeholder", { path, file: tree.get(path) }, facts, needed ? undefined : "warning");
  }
}
