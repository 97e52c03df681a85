// Writes docs/rules.md, and the schema's list of codes, from the rules.
import { readFileSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { compileFunction } from "node:vm";
import { build } from "esbuild";

const root = fileURLToPath(new URL("..", import.meta.url));

const { outputFiles } = await build({
  stdin: {
    contents: 'export * from "./catalogue.ts"; export * from "./reference.ts";',
    resolveDir: join(root, "src/check"),
  },
  bundle: true,
  packages: "external",
  platform: "node",
  supported: { "dynamic-import": false },
  define: { "import.meta.url": JSON.stringify(import.meta.url) },
  write: false,
});
const bundle = {};
compileFunction(outputFiles[0].text, ["module", "require"])(bundle, createRequire(import.meta.url));
const { CODES, referencePage } = bundle.exports;

writeFileSync(join(root, "docs/rules.md"), referencePage());

// Only the list is replaced, so that the rest keeps its layout.
const schema = join(root, "schema/pkgmeta.schema.json");
const LIST = /("rules": \{.*?"enum": \[\n)( *)[^\]]*"/s;
const withCodes = (_, start, indent) => start + CODES.map((code) => `${indent}"${code}"`).join(",\n");
writeFileSync(schema, readFileSync(schema, "utf8").replace(LIST, withCodes));
