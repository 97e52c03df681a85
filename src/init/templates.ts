import { escapeAttribute } from "../addon/xml-syntax.js";
import { FETCHED_LIST } from "../project/fetched.js";

interface TocFacts {
  readonly name: string;
  readonly interfaces: readonly number[];
  readonly author: string;
  readonly savedVariable: string;
  readonly files: readonly string[];
}

/** A directive with no value counts as absent, and shows the author what can be filled in. */
export function tocTemplate({ name, interfaces, author, savedVariable, files }: TocFacts): string {
  const toc = `## Interface: ${interfaces.join(", ")}
## Title: ${name}
## Notes:
## Author: ${author}
## Version: @project-version@
## SavedVariables: ${savedVariable}
## X-Curse-Project-ID:
## X-WoWI-ID:
## X-Wago-ID:

${files.map((path) => path.replaceAll("/", "\\")).join("\n")}
`;
  return toc.replace(/: $/gm, ":");
}

export function embedsTemplate(libraries: readonly string[]): string {
  const elements = libraries.map(
    (path) => `<${/\.lua$/i.test(path) ? "Script" : "Include"} file="${escapeAttribute(path.replaceAll("/", "\\"))}"/>`,
  );
  const example = '<!-- <Script file="Libs\\LibStub\\LibStub.lua"/> -->';
  return `<Ui xmlns="http://www.blizzard.com/wow/ui/">
\t${elements.join("\n\t") || example}
</Ui>
`;
}

/** The old clients lack print, and two of them pass a file no arguments. */
export function coreTemplate(savedVariable: string, isForOldClient: boolean): string {
  const greeting = isForOldClient
    ? 'DEFAULT_CHAT_FRAME:AddMessage("The addon is loaded")'
    : 'print(addonName .. " is loaded")';
  return `${isForOldClient ? "" : "local addonName = ...\n\n"}local frame = CreateFrame("Frame")
frame:RegisterEvent("PLAYER_LOGIN")
frame:SetScript("OnEvent", function()
\t${savedVariable} = ${savedVariable} or {}
\t${greeting}
end)
`;
}

export function pkgmetaTemplate(name: string): string {
  const isPlain = /^\w[\w .-]*$/.test(name);
  return `package-as: ${isPlain ? name : `"${name}"`}

# Libraries to fetch at build time. Load them in embeds.xml.
# externals:
#   Libs/LibStub: https://repos.wowace.com/wow/libstub/trunk

# ignore:
#   - README.md
`;
}

/** Turns on the rules that are off unless the settings name them. */
export function rulesTemplate(codes: readonly string[]): string {
  if (codes.length === 0) return "";
  return `
addonsmith:
  # These rules are off unless they are named here. "addonsmith explain" describes each.
  rules:
${codes.map((code) => `    ${code}: warning\n`).join("")}`;
}

export const GITIGNORE_TEMPLATE = `.release/\n.env\n${FETCHED_LIST}\n`;
