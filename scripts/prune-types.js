// tsc declares every module that the API imports. A program can reach few of them, and each file slows an install.
import { readdirSync, readFileSync, rmSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";

const types = fileURLToPath(new URL("../dist/types", import.meta.url));
const RELATIVE_IMPORT = /(?<=(?:from |import ?\(?)")\.[^"]*(?=\.js")/g;

const reached = new Set([join(types, "index.d.ts")]);
for (const file of reached) {
  for (const path of readFileSync(file, "utf8").match(RELATIVE_IMPORT) ?? [])
    reached.add(join(file, "..", `${path}.d.ts`));
}
for (const path of readdirSync(types, { recursive: true }).map((name) => join(types, name))) {
  if (path.endsWith(".d.ts") && !reached.has(path)) rmSync(path);
}
