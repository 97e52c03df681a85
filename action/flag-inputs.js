// The inputs that stand for flags. The step passes each in ADDONSMITH_INPUT_NAME.
const FOR_CHECK = ["since", "fetch", "next", "all-rules"];
const FOR_ANY = ["strict", "quiet"];

function flagsFor(input, variables) {
  const value = (variables[`ADDONSMITH_INPUT_${input.toUpperCase().replace("-", "_")}`] ?? "").trim();
  if (input === "since") return value === "" ? [] : [`--since=${value}`];
  if (/^(false|)$/i.test(value)) return [];
  if (/^true$/i.test(value)) return [`--${input}`];
  throw new Error(`The ${input} input must be true or false`);
}

/** The arguments with the inputs' flags. Without arguments, an input of the check chooses that command. */
export function withFlagInputs(args, variables) {
  const forCheck = FOR_CHECK.find((input) => flagsFor(input, variables).length > 0);
  if (forCheck && args.length > 0 && args[0] !== "check")
    throw new Error(`The ${forCheck} input is for the check: start args with "check", or leave args out`);
  const command = forCheck && args.length === 0 ? ["check"] : args;
  return [...command, ...[...FOR_CHECK, ...FOR_ANY].flatMap((input) => flagsFor(input, variables))];
}
