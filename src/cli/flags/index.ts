import type { Command } from "commander";
import { beQuiet } from "../output.js";
import { declareDocs } from "./docs.js";
import { declareEmbeds } from "./embeds.js";
import { declareExplain } from "./explain.js";
import { declareFetch } from "./fetch.js";
import { declareGameData } from "./game-data.js";
import { declareInit } from "./init.js";
import { declareCheck, declareFiles } from "./inspect.js";
import { declareInterface } from "./interface.js";
import { declareOptimize } from "./optimize.js";
import { declarePackage } from "./package.js";
import { declarePrices } from "./prices.js";
import { declarePublish } from "./publish.js";
import { declareTrace } from "./trace.js";
import { declareWatch } from "./watch.js";

const declarations: readonly ((program: Command) => void)[] = [
  declarePackage,
  declareCheck,
  declareExplain,
  declareFiles,
  declareFetch,
  declareGameData,
  declareEmbeds,
  declareInit,
  declareInterface,
  declareWatch,
  declareOptimize,
  declareTrace,
  declarePrices,
  declareDocs,
  declarePublish,
];

function declareQuiet(command: Command): void {
  command.option("-q, --quiet", "print only results and problems").on("option:quiet", beQuiet);
  command.commands.forEach(declareQuiet);
}

/** Declares every command's flags. The code behind a command is imported only when it runs. */
export function declareCommands(program: Command): void {
  for (const declare of declarations) declare(program);
  declareQuiet(program);
}
