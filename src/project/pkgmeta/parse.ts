import { InputError, type Warning } from "../../errors.js";
import { readSections, type Section } from "./sections.js";

export const OWN_KEY = "addonsmith";

/**
 * Splits a pkgmeta into its top-level sections. Each is read as release.sh would read it, unless it holds syntax that
 * only YAML has and is valid YAML. Our own section is always YAML.
 */
export async function parseSections(text: string, file: string): Promise<{ sections: Section[]; warnings: Warning[] }> {
  const lines = text.split(/\r{0,3}\n|\r/);
  const byLine = readSections(lines);
  const isOneBlock = /^[ \t{]/.test(lines[(byLine[0]?.line ?? 0) - 1] ?? "");
  const wantsYaml = byLine.filter(({ key, needsYaml }) => needsYaml || key === OWN_KEY);
  const fromYaml = new Map<Section, Section>();

  if (isOneBlock || wantsYaml.length > 0) {
    const { readYamlSections } = await import("./yaml-sections.js");
    // An alias may refer to another section, so the whole file is tried first.
    const whole = readYamlSections(lines.join("\n"), file, 1);
    if (isOneBlock && "sections" in whole) return { sections: whole.sections, warnings: [] };
    for (const section of wantsYaml) {
      const next = byLine[byLine.indexOf(section) + 1];
      const ownLines = lines.slice(section.line - 1, next ? next.line - 1 : undefined);
      const reading = "sections" in whole ? whole : readYamlSections(ownLines.join("\n"), file, section.line);
      if ("fault" in reading && section.key === OWN_KEY) {
        throw new InputError(`the ${OWN_KEY} section is not valid YAML: ${reading.fault.message}`, {
          file,
          line: reading.fault.line,
          fix: "Indent with spaces, and quote values that start with * or another symbol.",
        });
      }
      const parsed = "sections" in reading ? reading.sections.find(({ line }) => line === section.line) : undefined;
      // To YAML, the pattern `- [abc]` is a list within the list.
      if (parsed && (section.key === OWN_KEY || parsed.items.every((item) => item.text !== "")))
        fromYaml.set(section, parsed);
    }
  }
  return {
    sections: byLine.map((section) => fromYaml.get(section) ?? section),
    warnings: byLine.flatMap((section) =>
      fromYaml.has(section) ? [] : section.skipped.map((warning) => ({ ...warning, file })),
    ),
  };
}
