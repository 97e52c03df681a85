// Bundles the CLI and the API into dist/, which then needs no other package.
import { copyFileSync, mkdirSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { createRequire, isBuiltin } from "node:module";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { build } from "esbuild";
import { licenceNotices } from "./licences.js";

const root = fileURLToPath(new URL("..", import.meta.url));
const dist = join(root, "dist");
const { resolve } = createRequire(import.meta.url);

const common = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20",
  // Node starts CommonJS sooner than ES modules. An import() becomes a require() that runs when it is reached.
  format: "cjs",
  supported: { "dynamic-import": false },
  outExtension: { ".js": ".cjs" },
  minifyWhitespace: true,
  minifySyntax: true,
  legalComments: "none",
  metafile: true,
  logLevel: "warning",
};

/** Each dependency gets a bundle of its own, so that a run reads only those that it uses. */
const dependencies = {};
const dependenciesApart = {
  name: "dependencies-apart",
  setup({ onResolve }) {
    onResolve({ filter: /^[\w@]/ }, ({ path, kind }) => {
      if (kind === "entry-point" || isBuiltin(path)) return undefined;
      const name = path.replace(/\W/g, "-");
      dependencies[name] = resolve(path);
      return { path: `./vendor/${name}.cjs`, external: true };
    });
  },
};

/** We decode only Unicode and Windows-1252, and iconv-lite's East Asian tables would be a tenth of the tarball. */
const withoutEastAsianTables = {
  name: "without-east-asian-tables",
  setup({ onLoad }) {
    onLoad({ filter: /iconv-lite.encodings.dbcs-data\.js$/ }, () => ({ contents: "module.exports = {};" }));
  },
};

mkdirSync(dist, { recursive: true });
// The declarations come from tsc, and stay.
for (const name of readdirSync(dist)) if (name !== "types") rmSync(join(dist, name), { recursive: true });

const own = await build({
  ...common,
  entryPoints: {
    cli: "src/cli/launch.ts",
    main: "src/cli/main.ts",
    api: "src/index.ts",
    "compiler-thread": "src/lua/compiler-thread.ts",
  },
  outdir: dist,
  define: {
    "import.meta.url": "__filename",
    COMPILER_THREAD: '"./compiler-thread.cjs"',
    BUNDLED_LUA_BINARY: '"./vendor/lua.wasm"',
  },
  plugins: [dependenciesApart],
});
const vendor = await build({
  ...common,
  entryPoints: dependencies,
  outdir: join(dist, "vendor"),
  plugins: [withoutEastAsianTables],
  // Loading these two whole would add a tenth to a small addon's build.
  alias: { lodash: "./scripts/stand-ins/lodash", "readable-stream": "./scripts/stand-ins/readable-stream" },
});

const bundledFiles = Object.keys({ ...own.metafile.inputs, ...vendor.metafile.inputs });
writeFileSync(join(dist, "THIRD-PARTY-LICENSES.txt"), licenceNotices(root, bundledFiles));
writeFileSync(join(dist, "index.js"), 'export * from "./api.cjs";\n');
copyFileSync(resolve("wasmoon-lua5.1/dist/liblua5.1.wasm"), join(dist, "vendor/lua.wasm"));
