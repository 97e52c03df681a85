import { CODES, type FindingCode, ruleFor } from "./catalogue.js";
import type { DescribedExample, Example } from "./rule.js";

const SEVERITIES = {
  error: "This is an error, which stops a release.",
  warning: "This is a warning.",
  login: "This is a warning, but an error where it is certain to happen at login.",
  off: "This rule is off until `addonsmith.rules` gives it a severity, as the settings that `init` writes do.",
} as const;

const SETTINGS = {
  packaged: ", when it is packaged",
  zipped: ", in a zip",
  installed: ", in an AddOns folder",
} as const;

const LANGUAGES = new Map([
  ["lua", "lua"],
  ["xml", "xml"],
  ["pkgmeta", "yaml"],
]);

export function isDescribed(example: Example): example is DescribedExample {
  return typeof example.files === "function";
}

function wrapped(text: string, width: number): string {
  // A span of code is one word.
  const words = text.match(/(?:`[^`]*`|\S)+/g) ?? [];
  const lines: string[] = [];
  for (const word of words.map((each) => each.replace(/\s+/g, " "))) {
    const last = lines.at(-1);
    if (last === undefined || last.length + word.length >= width) lines.push(word);
    else lines[lines.length - 1] = `${last} ${word}`;
  }
  return lines.join("\n");
}

interface Layout {
  readonly width: number;
  readonly file: (path: string, text: string) => string;
}

const TERMINAL: Layout = { width: 80, file: (path, text) => `  ${path}\n${text.replace(/^/gm, "  | ")}` };
const MARKDOWN: Layout = {
  width: 120,
  file: (path, text) =>
    `\`${path}\`\n\n\`\`\`${LANGUAGES.get(path.split(".").at(-1) ?? "") ?? "text"}\n${text}\n\`\`\``,
};

function showExample(label: string, example: Example, other: Example | undefined, { file }: Layout): string[] {
  if (isDescribed(example)) return [`${label}: ${example.inWords}`];
  const files = Object.entries(example);
  const before = new Map(other && !isDescribed(other) ? Object.entries(other) : []);
  const changed = files.filter(([path, text]) => before.get(path) !== text);
  const paths = files.map(([path]) => path);
  const hasSameFiles = paths.join() === [...before.keys()].join();
  if (changed.length === 0 && !hasSameFiles && !paths.some((path) => path.endsWith(".toc")))
    return [`${label}: the TOC lists ${paths.join(", then ")}.`];
  if (hasSameFiles && changed.length < files.length)
    return [`${label}, with the other files as they were:`, ...changed.map(([path, text]) => file(path, text))];
  return [`${label}:`, ...files.map(([path, text]) => file(path, text))];
}

function textOf(code: FindingCode, layout: Layout): string {
  const { summary, severity, explanation, wrong, right, examplesAre, exampleGame, checkLogin } = ruleFor(code);
  const weight = checkLogin && severity === "warning" ? SEVERITIES.login : SEVERITIES[severity];
  const paragraphs = [
    `${summary}. ${weight}${exampleGame ? " The example needs game data." : ""}`,
    ...explanation.split(/\n\s*\n/),
  ];
  return [
    ...paragraphs.map((paragraph) => wrapped(paragraph, layout.width)),
    ...showExample(`Wrong${examplesAre ? SETTINGS[examplesAre] : ""}`, wrong, undefined, layout),
    ...showExample("Right", right, wrong, layout),
  ].join("\n\n");
}

/** What `explain CODE` prints. */
export function explanationOf(code: FindingCode): string {
  return `${code}\n\n${textOf(code, TERMINAL)}`;
}

/** What `explain` prints. */
export function listOfRules(): string {
  const width = Math.max(...CODES.map((code) => code.length));
  return CODES.map(ruleFor)
    .map(({ code, severity, summary }) => `${code.padEnd(width)}  ${severity.padEnd("warning".length)}  ${summary}`)
    .join("\n");
}

/** The page docs/rules.md. */
export function referencePage(): string {
  const rows = CODES.map(ruleFor).map(
    ({ code, severity, summary }) => `| [\`${code}\`](#${code}) | ${severity} | ${summary.replaceAll("|", "\\|")} |`,
  );
  const introduction = `Each finding of [\`check\`](checking.md) ends with the code of its rule. \`addonsmith explain CODE\`
    prints that rule's section of this page. An example shows the files of an addon named Kettle. Where it shows no TOC,
    \`Kettle.toc\` lists them in the order given. Some rules need [game data](game-data.md), or find more with it.`;
  return `${[
    "<!-- Written by scripts/rule-reference.js from src/check/rules. -->\n# Rules",
    wrapped(introduction, MARKDOWN.width),
    ["| Code | Default | Finds |", "| --- | --- | --- |", ...rows].join("\n"),
    ...CODES.map((code) => `## ${code}\n\n${textOf(code, MARKDOWN)}`),
  ].join("\n\n")}\n`;
}
