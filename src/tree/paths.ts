import { realpathSync } from "node:fs";
import { basename, dirname, isAbsolute, join, posix, relative, resolve, sep } from "node:path";

/** Whether a tree path is `folder` or lies under it. */
export function isWithin(path: string, folder: string): boolean {
  return path.startsWith(folder) && (path.length === folder.length || path[folder.length] === "/");
}

/** The same, comparing as the game does. */
export function isWithinIgnoringCase(path: string, folder: string): boolean {
  return isWithin(path.toLowerCase(), folder.toLowerCase());
}

export function topFolderOf(path: string): string {
  return path.split("/", 1)[0] ?? path;
}

/** The folders above a tree path, outermost first. */
export function ancestorsOf(path: string): string[] {
  const folders: string[] = [];
  for (let at = path.indexOf("/"); at >= 0; at = path.indexOf("/", at + 1)) folders.push(path.slice(0, at));
  return folders;
}

/** In lower case, with its dot. */
export function extensionOf(path: string): string {
  return posix.extname(path).toLowerCase();
}

/** A user's path as a tree path, or undefined if it is empty, absolute or climbs out. Takes either slash. */
export function confinedPath(written: string): string | undefined {
  const path = posix.normalize(written.replaceAll("\\", "/")).replace(/\/$/, "");
  const escapes = path === "" || path === "." || isWithin(path, "..") || /^(\/|[A-Za-z]:)|\0/.test(path);
  return escapes ? undefined : path;
}

/** Whether a path on disk is `folder` or lies under it. Links are not followed. */
export function isInsideFolder(path: string, folder: string): boolean {
  const route = relative(folder, path);
  return route !== ".." && !route.startsWith(`..${sep}`) && !isAbsolute(route);
}

/** Resolves the links in a path whose last parts may not exist yet. */
export function realPath(path: string): string {
  const absolute = resolve(path);
  try {
    return realpathSync.native(absolute);
  } catch {
    const parent = dirname(absolute);
    return parent === absolute ? absolute : join(realPath(parent), basename(absolute));
  }
}

/** A path on disk as a tree path from `root`. */
export function treePathOf(path: string, root: string): string {
  return relative(root, path).split(sep).join("/");
}
