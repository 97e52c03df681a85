// Builds checkouts as folders of addons, with their skipped externals filled in from other checkouts.
import { cpSync, existsSync, readdirSync } from "node:fs";
import { basename, dirname, join, sep } from "node:path";
import { loadOrder } from "../dist/index.js";
import { bin, scratchFolder, seconds } from "./measure.js";

const MOST_ROUNDS = 4;

export const LOGIN_CODES =
  /^(load-order|used-before-event|login-error|language-unhandled|translation-misused|version-misread|options-invalid|call-style|name-undefined|media-.*|settings-not-saved|xml-unknown|library-order|(library|event|method|member|setting|api|template|mixin|handler|locale-key)-missing)$/;

export const foldersIn = (folder) =>
  readdirSync(folder, { withFileTypes: true })
    .filter((entry) => !entry.isFile() && !entry.name.startsWith("."))
    .map(({ name }) => join(folder, name));

/** From a file's name to the Lua and XML files of that name. Of equals, the earlier folder's comes first. */
export function indexDonors(folders) {
  const donors = new Map();
  for (const folder of folders) {
    for (const path of readdirSync(folder, { recursive: true }).filter((name) => /\.(lua|xml)$/i.test(name))) {
      const name = basename(path).toLowerCase();
      donors.set(name, [...(donors.get(name) ?? []), join(folder, path)]);
    }
  }
  return donors;
}

const flatten = (files, parent) => files.flatMap((file) => [{ ...file, parent }, ...flatten(file.children, file.path)]);

export async function loadedFiles(folder) {
  return (await loadOrder(folder).catch(() => [])).map((order) => ({
    ...order,
    files: flatten(order.files, order.toc),
  }));
}

/** A donor has the same name, and is named like a library or lies in a folder of the same name. */
function donorFor(path, donors) {
  const [folder, name] = path.toLowerCase().split("/").slice(-2);
  const candidates = donors.get(name) ?? [];
  const inSameFolder = candidates.find((donor) => donor.toLowerCase().endsWith(`${sep}${folder}${sep}${name}`));
  if (/^(libs?|libraries)$/.test(folder)) return /^(lib|ace)\w+/.test(name) ? { file: candidates[0] } : {};
  if (inSameFolder && /^(lib|ace|callback|.*-\d)/.test(folder)) return { file: inSameFolder, withFolder: true };
  return /^(lib\w{2,}|ace\w+|callbackhandler)(-\d.*)?\.lua$/.test(name) ? { file: candidates[0] } : {};
}

/** Returns the folder of addons, or undefined if the checkout does not build. */
export async function buildFilled(checkout, flags, donors) {
  const out = scratchFolder();
  try {
    seconds([process.execPath, bin, "-d", "-e", "-l", "-z", "--no-check", "-r", out, ...flags], checkout);
  } catch {
    return undefined;
  }
  for (let round = 0; round < MOST_ROUNDS; round++) {
    const missing = (await loadedFiles(out)).flatMap(({ files }) => files.filter(({ status }) => status === "missing"));
    const fillable = missing
      .map(({ path }) => [join(out, path), donorFor(path, donors)])
      .filter(([, { file }]) => file);
    if (fillable.length === 0) break;
    for (const [target, { file, withFolder }] of fillable) {
      if (existsSync(target)) continue;
      const filter = (source) => !basename(source).startsWith(".");
      if (withFolder) cpSync(dirname(file), dirname(target), { recursive: true, force: false, filter });
      else cpSync(file, target);
    }
  }
  return out;
}
