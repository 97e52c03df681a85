import { checkAddon } from "../../src/index.js";
import { scratch } from "../support/scratch.js";

export const LIBSTUB = `
local stub = _G.LibStub
if stub then return end
stub = { libs = {}, minors = {} }
_G.LibStub = stub
function stub:GetLibrary(name, silent)
  if not self.libs[name] and not silent then error("no library " .. name, 2) end
  return self.libs[name]
end
setmetatable(stub, { __call = stub.GetLibrary })
function LibStub:NewLibrary(name, minor)
  if self.minors[name] then return nil end
  self.minors[name], self.libs[name] = minor, self.libs[name] or {}
  return self.libs[name]
end`;

export const NS = "local name, ns = ...\n";

/** Lua that runs `body` at an event. */
export const on = (event, body) =>
  `local f = CreateFrame("Frame") f:RegisterEvent("${event}") f:SetScript("OnEvent", function(self, event, ...) ${body} end)`;

/** An addon's files, listed in its TOC in the order given. A null file is listed and absent; `##` keys are directives. */
export function addon(files, name = "Kettle") {
  const entries = Object.entries({ "## Interface": "120105", ...files });
  const directives = entries.filter(([key]) => key.startsWith("##")).map(([key, value]) => `${key}: ${value}`);
  const listed = entries.filter(([key]) => !key.startsWith("##"));
  const toc = [...directives, ...listed.map(([path]) => path), ""].join("\n");
  const present = listed.filter(([, text]) => text !== null);
  return Object.fromEntries([[`${name}.toc`, toc], ...present].map(([path, text]) => [`${name}/${path}`, text]));
}

export const checkFolder = (...addons) => checkAddon(scratch(Object.assign({}, ...addons)));

export const briefly = ({ findings }) =>
  findings
    .filter(({ code }) => code !== "file-missing")
    .map(({ severity, code, file, line }) => `${severity} ${code} ${file.replace(/^Kettle\//, "")}:${line}`);

export const found = async (files) => briefly(await checkFolder(addon(files)));

/** The findings, and the errors that have none. */
export async function outcome(files) {
  const result = await checkFolder(addon(files));
  return [...briefly(result), ...result.login.flatMap(({ stops }) => stops.map(({ message }) => `stop: ${message}`))];
}
