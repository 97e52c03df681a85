import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { dirname, join } from "node:path";

const made = [];

export function writeFiles(folder, files) {
  for (const [path, contents] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), contents);
  }
  return folder;
}

/** A temporary folder holding the given path-to-contents map, removed when the test file ends. */
export function scratch(files = {}) {
  // The native one also spells out the short names, such as RUNNER~1, in Windows' temporary folder.
  const folder = realpathSync.native(mkdtempSync(join(tmpdir(), "addonsmith-test-")));
  made.push(folder);
  return writeFiles(folder, files);
}

export function removeScratch() {
  // On Windows, a process that has just ended may still hold a file.
  for (const folder of made.splice(0)) rmSync(folder, { recursive: true, force: true, maxRetries: 5 });
}
