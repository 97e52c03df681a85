import { createHash } from "node:crypto";
import { existsSync, statSync } from "node:fs";
import { join } from "node:path";
import { InputError } from "../errors.js";
import { isCheckout } from "../project/project.js";
import type { ReleaseZip } from "../publish/release.js";
import type { Compressor } from "../tree/compressor.js";
import { withLedger } from "../tree/ledger.js";
import { accountDuring, ownershipWarnings } from "../tree/ownership.js";
import { isInsideFolder, realPath, treePathOf } from "../tree/paths.js";
import { recoverStaging, Staging } from "../tree/staging.js";
import { type FileTree, topFolders } from "../tree/tree.js";
import { readZip } from "../tree/zip-read.js";
import { zipTree } from "../tree/zip-write.js";
import { outputFolders } from "./assemble.js";
import { judgeEarlierOutput } from "./earlier-output.js";
import type { Plan } from "./plan.js";
import type { Recipe } from "./recipe.js";

/** A build replaces whole folders, so none of them may hold anyone's sources. */
export async function requireSafeOutput(recipe: Recipe, folders: readonly string[]): Promise<void> {
  const { releaseDir, project } = recipe;
  const { root, checkout } = project;
  const refuse = (file: string, message: string): InputError =>
    new InputError(message, { file, fix: "Choose another release folder with -r." });
  if (releaseDir === root) throw refuse(root, "the release folder is the project's own folder");
  if (recipe.options.releaseDir === undefined && !isInsideFolder(releaseDir, root)) {
    throw refuse(join(root, ".release"), "is a link that leads out of the project");
  }
  // Now, since -o is about to read the folders.
  if (!recipe.options.dryRun) recoverStaging(releaseDir);
  for (const target of folders.map((folder) => join(releaseDir, folder)).filter((path) => existsSync(path))) {
    if (isCheckout(target) || isInsideFolder(root, realPath(target)))
      throw refuse(target, "is a checkout, and the build would replace it");
    if (!checkout || !isInsideFolder(target, root) || /(^|\/)\./.test(treePathOf(target, root))) continue;
    const path = `${treePathOf(target, root)}/`;
    const isUntracked = [...(await checkout.untrackedPaths())].some(
      (other) => other.endsWith("/") && path.startsWith(other),
    );
    if (!isUntracked) throw refuse(target, "holds files under version control, and the build would replace it");
  }
}

async function requireWhole(zipPath: string, tree: FileTree): Promise<void> {
  const { files } = await readZip(zipPath);
  const lost = [...tree].find(([path, file]) => files.get(path)?.size !== file.size);
  if (!lost) return;
  throw new InputError("did not reach the zip under its own name and size", {
    file: lost[1].origin ?? lost[0],
    fix: "Rename it if it has a backslash or a colon in its name; run again if it was being written to.",
  });
}

/** Writes the zips, and the first variant as folders. Nothing is replaced until all of it is ready. */
export async function writeOutput(recipe: Recipe, { variants }: Plan, compressor: Compressor): Promise<ReleaseZip[]> {
  const tree = variants[0]?.tree ?? new Map();
  const folders = [...new Set([...outputFolders(recipe), ...topFolders(tree)])];
  await requireSafeOutput(recipe, folders);
  const staging = new Staging(recipe.releaseDir);
  try {
    const wanted = await staging.addFolders(tree, folders);
    const names: string[] = [];
    const add: (...args: Parameters<Staging["addFile"]>) => Promise<string> = async (name, fill) => {
      const { staged, digest } = await staging.addFile(name, fill);
      names.push(name);
      wanted.set(name, digest);
      return staged;
    };
    const zips: ReleaseZip[] = [];
    for (const planned of variants) {
      const { variant, name, label, lineMap } = planned;
      if (lineMap) await add(name.replace(/\.zip$/, ".linemap.json"), (write) => write(lineMap));
      if (recipe.options.skipZip) continue;
      recipe.options.onProgress?.(`Writing ${name}`);
      const hash = createHash("sha256");
      const staged = await add(name, (write) =>
        zipTree(planned.tree, recipe.fileTime, compressor, (bytes) => {
          write(bytes);
          hash.update(bytes);
        }),
      );
      await requireWhole(staged, planned.tree);
      zips.push({ variant, name, label, size: statSync(staged).size, sha256: hash.digest("hex") });
    }
    await withLedger(recipe.releaseDir, async (ledger) => {
      const { verdict, after } = await judgeEarlierOutput(recipe, ledger, { tree, wanted, folders, names });
      ledger.save([...folders, ...names], accountDuring(verdict, after));
      staging.commit(verdict);
      ledger.save([...folders, ...names], after);
      ownershipWarnings(recipe.releaseDir, verdict).forEach(recipe.warn);
    });
    return zips;
  } finally {
    staging.dispose();
  }
}
