// Times `check` on one addon for one client and for seven, and on AddOns folders of two sizes.
// ADDONSMITH_GAME_DATA chooses the game data.
import { cpSync, mkdirSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { basename, join, resolve } from "node:path";
import { bin, inTurns, requireArguments, scratchFolder, seconds, times } from "./measure.js";

const [addon] = process.argv.slice(2).map((path) => resolve(path));
requireArguments(addon, "check-scale.js BUILT_ADDON_FOLDER");

const SEVEN_CLIENTS = "120100, 11509, 20506, 30405, 38001, 40402, 50504";
const check = (folder) => () => seconds([process.execPath, bin, "check", folder]);

/** A copy with one TOC, which claims these clients. */
function claiming(interfaces) {
  const [name, copy] = [basename(addon), join(scratchFolder(), basename(addon))];
  cpSync(addon, copy, { recursive: true });
  const tocs = readdirSync(copy).filter((file) => file.endsWith(".toc"));
  const text = readFileSync(join(copy, tocs.includes(`${name}.toc`) ? `${name}.toc` : tocs[0]), "latin1");
  for (const toc of tocs) rmSync(join(copy, toc));
  writeFileSync(
    join(copy, `${name}.toc`),
    `## Interface: ${interfaces}\n${text.replace(/^## Interface.*\n/gm, "")}`,
    "latin1",
  );
  return copy;
}

/** Each addon has a finding, and every other one depends on the first. */
function addonsFolder(count) {
  const root = scratchFolder();
  for (let index = 0; index < count; index++) {
    const name = `Addon${index}x`;
    const methods = Array.from(
      { length: 100 },
      (_, n) => `function ns:Step${n}(x) self.n = x + ${n} return self end\n`,
    );
    const files = {
      [`${name}.toc`]: `## Interface: 120100\n${index % 2 ? "## Dependencies: Addon0x\n" : ""}Core.lua\nFrame.lua\n`,
      "Core.lua": `local _, ns = ...\n${name} = ns\n${methods.join("")}ns:Step1(1)`,
      "Frame.lua": `local _, ns = ...\nlocal f = CreateFrame("Frame")\nfunction ns.Show() f:Show() return cupCount + 1 end`,
    };
    mkdirSync(join(root, name));
    for (const [path, text] of Object.entries(files)) writeFileSync(join(root, name, path), text);
  }
  return root;
}

const { one, seven } = inTurns(5, { one: check(claiming("120100")), seven: check(claiming(SEVEN_CLIENTS)) });
console.log(`${basename(addon)}, one client: ${one.toFixed(2)} s; seven: ${seven.toFixed(2)} s, ${times(seven / one)}`);
const { few, many } = inTurns(3, { few: check(addonsFolder(100)), many: check(addonsFolder(1000)) });
console.log(`100 addons: ${few.toFixed(2)} s; 1,000: ${many.toFixed(2)} s, ${times(many / few)}`);
