// Times `docs --check` on invented files of 2,000 and of 20,000 functions. Linear growth is a ratio of at most 10.
// Usage: node bench/docs-scale.js     (`npm run build` first)
import { spawnSync } from "node:child_process";
import { writeFileSync } from "node:fs";
import { join } from "node:path";
import { bin, scratchFolder } from "./measure.js";

/** One function each, by its number. */
const SHAPES = {
  "usage and references": (n) =>
    `--- Like Lamp:Do${n >> 1} and :Do${n >> 2}.\n-- @usage Lamp:Do${n}(1)\n-- @see Do${n >> 1}\nfunction Lamp:Do${n}() end`,
  "wrong references": (n) => `--- Like Lamp:Gone${n}.\n-- @usage Lamp:Lost${n}(1)\nfunction Lamp:Do${n}() end`,
  "one name on many classes": (n) =>
    `---@class C${n}\nlocal C${n} = {}\n--- Like C${n >> 1}:Do.\nfunction C${n}:Do() end`,
  sections: (n) => `--- Part.\n-- @section s${n}\n\n--- Does it.\nfunction Lamp:Do${n}() end`,
  "@method": (n) => `--[[ @method Lamp Do${n}\n@brief Does it.\n]]\nfunction Lamp:Do${n}() end`,
  callbacks: (n) => `--[[ Callback: Lamp:Do${n}(unit)\nCalled at last.\n]]`,
};

const folder = scratchFolder();
function seconds(shape, count) {
  const file = join(folder, "Lamp.lua");
  writeFileSync(file, Array.from({ length: count }, (_, n) => shape(n)).join("\n\n"));
  const start = performance.now();
  const args = [bin, "docs", file, "--check", "--format", "html", "-o", join(folder, "site")];
  const { stdout, stderr } = spawnSync(process.execPath, args, { encoding: "utf8", maxBuffer: 1 << 28 });
  if (!stdout.includes(` of ${count.toLocaleString("en-US")} functions`)) throw new Error(stderr || stdout.slice(-200));
  return (performance.now() - start) / 1000;
}

for (const [name, shape] of Object.entries(SHAPES)) {
  const [small, large] = [seconds(shape, 2_000), seconds(shape, 20_000)];
  console.log(`${name}: ${small.toFixed(2)} s, ${large.toFixed(2)} s, ${(large / small).toFixed(1)} times`);
}
