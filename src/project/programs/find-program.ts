import { accessSync, constants, statSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";

const ON_WINDOWS = process.platform === "win32";

/** Windows can run no other kind of file without a shell. */
const ENDINGS = ON_WINDOWS ? [".com", ".exe"] : [""];

const found = new Map<string, string>();

/** The folders of PATH, less those such as `.` that depend on the working folder, which may be a stranger's clone. */
export function programFolders(): string[] {
  return (process.env.PATH ?? (ON_WINDOWS ? "" : "/usr/bin:/bin"))
    .split(delimiter)
    .map((folder) => (ON_WINDOWS ? folder.replaceAll('"', "") : folder))
    .filter((folder) => isAbsolute(folder));
}

function canRun(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return statSync(path).isFile();
  } catch {
    return false;
  }
}

/** A program's absolute path. Given only its name, Node on Windows would look in the working folder first. */
export function findProgram(name: string): string | undefined {
  const key = `${name} ${process.env.PATH}`;
  const path =
    found.get(key) ??
    programFolders()
      .flatMap((folder) => ENDINGS.map((ending) => join(folder, name + ending)))
      .find(canRun);
  if (path) found.set(key, path);
  return path;
}
