import { splitArguments } from "./split-arguments.js";

/** The words of the named input, which the step passes in ADDONSMITH_ARGS. */
export function argumentsOfStep(input) {
  try {
    return splitArguments(process.env.ADDONSMITH_ARGS ?? "", process.env);
  } catch (error) {
    console.error(`::error::The ${input} input cannot be used: ${error.message}.`);
    process.exit(2);
  }
}
