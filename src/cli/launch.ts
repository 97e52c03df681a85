// Runs the CLI's bundle. Compiling it is a quarter of a small build, so V8's compiled code is kept between runs.
import { createHash } from "node:crypto";
import { readFileSync, statSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";
import { Script } from "node:vm";
import { userCacheFolder } from "../project/user-cache.js";
import { writeFileAtomically } from "../tree/atomic-write.js";

const DIGEST_BYTES = 20;

const load = createRequire(import.meta.url);
const bundle = load.resolve("./main.cjs");
const source = readFileSync(bundle);

/** V8 checks its own version, but neither the source nor the code. */
const digestWith = (code: Buffer): Buffer => createHash("sha1").update(source).update(code).digest();

/** Only the commands that run at every save. A folder that others may share, or that CI restores, gets no code. */
function codeFile(): string | undefined {
  const [first = "package", ...rest] = process.argv.slice(2);
  const command = first.startsWith("-") ? "package" : first;
  const isHelp = [first, ...rest].some((argument) => /^(-h|--help|-V|--version)$/.test(argument));
  if (process.env.ADDONSMITH_CACHE || process.env.CI || isHelp || !/^(package|check)$/.test(command)) return undefined;
  return join(userCacheFolder(), "code-v1", command);
}

/** Under sudo, the file may be another user's. */
function keptCode(file: string): Buffer | undefined {
  const stats = statSync(file, { throwIfNoEntry: false });
  if (!stats || stats.uid !== (process.getuid?.() ?? stats.uid)) return undefined;
  const bytes = readFileSync(file);
  const code = bytes.subarray(DIGEST_BYTES);
  return digestWith(code).equals(bytes.subarray(0, DIGEST_BYTES)) ? code : undefined;
}

/** The command works without the cache, whatever is wrong with that. */
function ifPossible<T>(work: () => T): T | undefined {
  try {
    return work();
  } catch {
    return undefined;
  }
}

const file = ifPossible(codeFile);
const cachedData = file === undefined ? undefined : ifPossible(() => keptCode(file));
const script = new Script(`(function (require, __filename, __dirname) {${source}\n})`, {
  filename: bundle,
  cachedData,
});
if (file !== undefined && (!cachedData || script.cachedDataRejected)) {
  // At the end, so that it holds every function that the command ran.
  process.on("exit", (status) => {
    const code = status === 0 ? script.createCachedData() : undefined;
    if (code) ifPossible(() => writeFileAtomically(file, Buffer.concat([digestWith(code), code])));
  });
}
script.runInThisContext()(load, bundle, dirname(bundle));
