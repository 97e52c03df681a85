import { join } from "node:path";
import { checkProject } from "../../src/docs/check.js";
import { reporter } from "../../src/docs/findings.js";
import { qualifiedName } from "../../src/docs/model.js";
import { readProject } from "../../src/docs/project.js";
import { readLuaFile } from "../../src/docs/read/lua-file.js";
import { renderOnePage } from "../../src/docs/render.js";
import { projectRoot } from "../support/cli.js";
import { scratch } from "../support/scratch.js";

export const fixture = (path) => join(projectRoot, "fixtures/docs", path);
export const lines = (...each) => `${each.join("\n")}\n`;
export const codesOf = (findings) => findings.map(({ line, code }) => `${line} ${code}`);

/** Reads Lua as the file Lamp.lua of the addon Lights. */
export function read(lua, { all = false } = {}) {
  const findings = [];
  const pages = readLuaFile(lua, { addon: "Lights", source: "Lamp.lua", all }, reporter(findings, "Lamp.lua"));
  const functions = pages[0]?.functions ?? [];
  const model = { version: 1, pages };
  const as = (format) => renderOnePage(model, format);
  return { model, page: pages[0], functions, names: functions.map(qualifiedName), findings, as };
}

/** The findings of `--check` for one Lua file. */
export async function check(lua) {
  return checkProject(await readProject([scratch({ "Lamp.lua": lua })]));
}
