import { existsSync, symlinkSync } from "node:fs";
import { join } from "node:path";
import { scratch } from "./scratch.js";

export const isWindows = process.platform === "win32";

/** A `describe` or `it` title that says why it is skipped, and whether it is. */
export function skippedIf(skip, reason, title) {
  return [skip ? `${title} (skipped: ${reason})` : title, { skip }];
}

/** For shell scripts, permission bits, process groups, and file names that Windows refuses. */
export const needsPosix = (title) => skippedIf(isWindows, "not for Windows", title);

/** On Windows, only administrators and Developer Mode may make symbolic links. */
export function needsLinks(title) {
  let refused = false;
  try {
    symlinkSync("target", join(scratch(), "link"));
  } catch {
    refused = true;
  }
  return skippedIf(refused, "symbolic links are not allowed here", title);
}

/** For two names that differ only in case, which Windows and macOS take for one. */
export function needsCaseSensitivity(title) {
  return skippedIf(existsSync(join(scratch({ a: "" }), "A")), "the file system ignores case", title);
}

/** Text with this system's path separators turned into slashes. */
export const withSlashes = (text) => (isWindows ? text.replaceAll("\\", "/") : text);
