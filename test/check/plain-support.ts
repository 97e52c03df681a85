import { checkTree } from "../../src/check/check.js";
import { TreeFile } from "../../src/tree/tree.js";

const PLAIN = /^(media-|(locale-key|template|mixin|handler|api)-missing|settings-not-saved|xml-unknown)/;

/** Checks an addon named Kettle, whose TOC lists its Lua and XML files in the order given. */
export async function plainFindings(files, { toc = [], interfaces = "120105", provenance = {}, beside = {} } = {}) {
  const listed = Object.keys(files).filter((path) => /\.(lua|xml)$/.test(path));
  const own = { "Kettle.toc": [`## Interface: ${interfaces}`, ...toc, ...listed, ""].join("\n"), ...files };
  const entries = [...Object.entries(own).map(([path, text]) => [`Kettle/${path}`, text]), ...Object.entries(beside)];
  const findings = await checkTree(new Map(entries.map(([path, text]) => [path, TreeFile.of(text)])), provenance);
  return findings.filter(({ code }) => PLAIN.test(code));
}

export async function faults(files, options) {
  const findings = await plainFindings(typeof files === "string" ? { "Core.lua": files } : files, options);
  return findings.map(({ code, file, line }) => `${code} ${file.replace("Kettle/", "")}:${line}`);
}

/** Puts code where the trial login never runs it, on the same lines. */
export const later = (code) => `function Kettle_Later(self, x) ${code}\nend`;
