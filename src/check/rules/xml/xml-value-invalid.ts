import { append } from "../../../model/maps.js";
import { xmlOutlineOf } from "../../../model/xml-outline.js";
import { perFile } from "../../../tree/tree.js";
import { defineRule } from "../../rule.js";
import { findInOwnFiles, placesIn, type ReadFile } from "../files/read-files.js";
import { slipFor } from "./frame-members.js";

const POINTS = "TOPLEFT TOP TOPRIGHT LEFT CENTER RIGHT BOTTOMLEFT BOTTOM BOTTOMRIGHT".split(" ");
const LAYERS = "BACKGROUND BORDER ARTWORK OVERLAY HIGHLIGHT".split(" ");
const STRATA = "PARENT WORLD BACKGROUND LOW MEDIUM HIGH DIALOG FULLSCREEN FULLSCREEN_DIALOG TOOLTIP BLIZZARD".split(
  " ",
);

/** By attribute, or by element and attribute. These have been the same on every client. */
const CHOICES = new Map([
  ["anchor point", POINTS],
  ["anchor relativepoint", POINTS],
  ["layer level", LAYERS],
  ["drawlayer", LAYERS],
  ["framestrata", STRATA],
  ["justifyh", ["LEFT", "CENTER", "RIGHT"]],
  ["alphamode", ["DISABLE", "BLEND", "ALPHAKEY", "ADD", "MOD"]],
]);

/** What the client uses in place of a layer, an alignment or a blend mode that it does not know. */
const DEFAULTS = ["ARTWORK", "CENTER", "BLEND"];

/** Without its point an anchor is lost. Any other value does harm only where something but the default was meant. */
function isHarmful(value: string, choices: readonly string[]): boolean {
  if (value === "" || choices.includes(value.toUpperCase())) return false;
  const meant = choices === POINTS ? undefined : slipFor(value, choices);
  return choices === POINTS || (meant !== undefined && !DEFAULTS.includes(meant));
}

const invalidValuesIn = perFile((file) =>
  (xmlOutlineOf(file)?.elements ?? []).flatMap(({ name, attributes, line }) =>
    [...attributes].flatMap(([attribute, { value }]) => {
      const choices = CHOICES.get(`${name} ${attribute.toLowerCase()}`) ?? CHOICES.get(attribute.toLowerCase());
      return choices && isHarmful(value, choices) ? { line, attribute, value, choices } : [];
    }),
  ),
);

const anchoredAt = (point: string): Record<string, string> => ({
  "Frames.xml": `<Ui>\n  <Frame>\n    <Anchors><Anchor point="${point}"/></Anchors>\n  </Frame>\n</Ui>`,
});

export default defineRule({
  code: "xml-value-invalid",
  severity: "warning",
  summary: "XML misspells an anchor point, layer, strata, alignment or blend mode",
  explanation: `The client cannot use the value, so the frame or texture is in the wrong place, or is not shown at all.
    Letter case does not matter. The rule is silent where the default, which the client then uses, may be what was meant.`,
  wrong: anchoredAt("CENTRE"),
  right: anchoredAt("CENTER"),
  word({ attribute, value, choices }: { attribute: string; value: string; choices: readonly string[] }) {
    const near = slipFor(value, choices);
    return [
      `the client knows no ${attribute} "${value}"`,
      near ? `Did you mean ${near}?` : `Use one of ${choices.join(", ")}.`,
    ];
  },
  cause: ({ attribute, value }) => [attribute, value],
  check(subject, report) {
    const find = ({ syntax, file }: ReadFile) => (syntax === "xml" ? invalidValuesIn(file) : []);
    for (const [read, invalid] of findInOwnFiles(subject, find)) {
      const byValue = new Map<string, (typeof invalid)[number][]>();
      for (const use of invalid) append(byValue, use.value, use);
      for (const [first, ...others] of byValue.values()) {
        const related = others.map(({ line }) => ({ ...read, line }));
        if (first) for (const place of placesIn(read, first.line)) report({ ...place, related }, first);
      }
    }
  },
});
