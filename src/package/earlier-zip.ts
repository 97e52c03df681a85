import yauzl from "yauzl";
import { ancestorsOf } from "../tree/paths.js";

/* A zip that no ledger lists shows by its form which program made it. */

/** The "version made by" field: Unix, and the program's own number. */
const ARCHIVER = 0x032d;
const INFO_ZIP = 0x031e;

/** None if the file is no sound zip. */
function entriesOf(path: string): Promise<yauzl.Entry[]> {
  return new Promise((resolve) => {
    yauzl.open(path, (error, zip) => {
      if (error) return resolve([]);
      const entries: yauzl.Entry[] = [];
      zip.on("entry", (entry) => entries.push(entry));
      zip.on("error", () => resolve([])).on("close", () => resolve(entries.length === zip.entryCount ? entries : []));
    });
  });
}

/** `like release.sh` is the form of its `zip -X`, which a person may also type. */
export async function formOfZip(path: string): Promise<"ours" | "like release.sh" | "other"> {
  const entries = await entriesOf(path);
  const isAllBy = (maker: number): boolean =>
    entries.length > 0 && entries.every((entry) => entry.versionMadeBy === maker && entry.extraFieldLength === 0);
  if (isAllBy(INFO_ZIP)) return "like release.sh";
  const names = entries.map(({ fileName }) => fileName);
  const withFolders = new Set([...names, ...names.flatMap(ancestorsOf).map((folder) => `${folder}/`)]);
  const times = new Set(entries.map((entry) => `${entry.lastModFileDate} ${entry.lastModFileTime}`));
  const isOurs = isAllBy(ARCHIVER) && times.size === 1 && [...withFolders].sort().join("\n") === names.join("\n");
  return isOurs ? "ours" : "other";
}
