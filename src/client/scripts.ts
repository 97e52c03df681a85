import type { Value } from "../interpreter/values.js";
import type { InstalledAddon } from "./installation.js";
import { callShowingErrors } from "./lua-extensions.js";
import type { Session } from "./session.js";
import type { Widget } from "./widgets.js";

/** Old clients pass a script's arguments in globals too. */
function withScriptGlobals({ machine, installation }: Session, args: readonly Value[], work: () => void): void {
  const names = installation.flavour.family ? [] : ["this", "event", "arg1", "arg2"];
  const former = names.map((name) => machine.globals.get(name));
  const setAll = (values: readonly Value[]): void => {
    for (const [at, name] of names.entries()) machine.globals.set(name, values[at]);
  };
  setAll(args);
  try {
    work();
  } finally {
    setAll(former);
  }
}

/** An intrinsic frame's own scripts run before and after those of its instance. */
const SCRIPT_ORDER = ["precall ", "", "postcall "] as const;

function handlersOf({ scripts }: Widget, script: string): Value[] {
  return scripts.size === 0 ? [] : SCRIPT_ORDER.flatMap((order) => scripts.get(order + script) ?? []);
}

export function hasScript(widget: Widget, script: string): boolean {
  return handlersOf(widget, script).length > 0;
}

/** `script` is in lower case. */
export function runScript(session: Session, widget: Widget, script: string, args: readonly Value[] = []): void {
  const all = [widget.table, ...args];
  for (const handler of handlersOf(widget, script))
    withScriptGlobals(session, all, () => callShowingErrors(session, handler, all));
}

/** Each frame's handlers use the budget of `subject`, or else that of the addon which made the frame. */
export function fireEvent(
  session: Session,
  event: string,
  args: readonly Value[] = [],
  subject?: InstalledAddon,
): void {
  for (const widget of [...(session.listeners.get(event) ?? [])]) {
    const isGuess = widget.events.get(event);
    if (isGuess === undefined) continue;
    const handle = (): void => runScript(session, widget, "onevent", [event, ...args]);
    const work = isGuess || widget.handlesOnGuess ? (): void => session.machine.asGuess(handle) : handle;
    session.runStage({ addon: subject ?? widget.addon, event }, [widget.table], work);
  }
}
