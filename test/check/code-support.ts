import { checkTree } from "../../src/check/check.js";
import { Findings } from "../../src/check/finding.js";
import { TreeFile } from "../../src/tree/tree.js";

const DEFAULT_CODES = /^(media-|(locale-key|template|mixin|handler|api)-missing|settings-not-saved|xml-unknown)/;

/** Checks an addon named Kettle, whose TOC lists its Lua and XML files in the order given. */
export async function codeFindings(
  files,
  { toc = [], interfaces = "120105", provenance = {}, beside = {}, codes = DEFAULT_CODES } = {},
) {
  const listed = Object.keys(files).filter((path) => /\.(lua|xml)$/.test(path));
  const own = { "Kettle.toc": [`## Interface: ${interfaces}`, ...toc, ...listed, ""].join("\n"), ...files };
  const entries = [...Object.entries(own).map(([path, text]) => [`Kettle/${path}`, text]), ...Object.entries(beside)];
  const all = new Findings();
  all.turnOnAllRules();
  const findings = await checkTree(new Map(entries.map(([path, text]) => [path, TreeFile.of(text)])), provenance, all);
  return findings.filter(({ code }) => codes.test(code));
}

export async function faults(files, options) {
  const findings = await codeFindings(typeof files === "string" ? { "Core.lua": files } : files, options);
  return findings.map(({ code, file, line }) => `${code} ${file.replace("Kettle/", "")}:${line}`);
}

/** Puts code where the trial login never runs it, on the same lines. */
export const later = (code) => `function Kettle_Later(self, x) ${code}\nend`;
