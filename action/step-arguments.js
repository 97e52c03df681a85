import { splitArguments } from "./split-arguments.js";

/** Ends the step as wrong usage if `read` throws. */
export function orRefuse(read, lead = "") {
  try {
    return read();
  } catch (error) {
    console.error(`::error::${lead}${error.message}.`);
    process.exit(2);
  }
}

/** The words of the named input, which the step passes in ADDONSMITH_ARGS. */
export function argumentsOfStep(input) {
  const split = () => splitArguments(process.env.ADDONSMITH_ARGS ?? "", process.env);
  return orRefuse(split, `The ${input} input cannot be used: `);
}
