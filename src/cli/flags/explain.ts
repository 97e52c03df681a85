import type { Command } from "commander";

export function declareExplain(program: Command): void {
  program
    .command("explain")
    .description("explain a finding's code, or list the rules")
    .argument("[code]", "the word in brackets after a finding")
    .addHelpText("after", "\nExamples:\n  addonsmith explain\n  addonsmith explain load-order")
    .action(async (code?: string) => (await import("../commands/explain.js")).runExplain(code));
}
