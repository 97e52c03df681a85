import { posix } from "node:path";
import { InputError } from "../../errors.js";
import { confinedPath } from "../../tree/paths.js";

/** Settings name places to write and delete, so none may lead out of the package. */
export function requireConfined(written: string, what: string, file: string, line: number): string {
  const path = confinedPath(written);
  if (path !== undefined) return path;
  throw new InputError(`${what} must be a path inside the package, but is "${written}"`, {
    file,
    line,
    fix: 'Use a relative path without "..".',
  });
}

/** An external may also lie beside the package, as `../Suite`, for move-folders to take parts of it. */
export function externalFolder(written: string, file: string, line: number): string {
  const beside = /^\.\.\/(.+)/s.exec(posix.normalize(written.replaceAll("\\", "/")))?.[1];
  const path = beside && confinedPath(beside);
  return path ? `../${path}` : requireConfined(written, "an external's folder", file, line);
}

/** release.sh puts a folder in front of such a path, so a slash at its start means nothing. */
export function withoutLeadingSlash(written: string): string {
  return written.replace(/^[/\\](?![/\\])/, "");
}

export function isFolderName(name: string): boolean {
  return /^[^./\\:*?"<>|\p{Cc}][^/\\:*?"<>|\p{Cc}]*$/u.test(name);
}
