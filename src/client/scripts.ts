import type { Value } from "../interpreter/values.js";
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

export function runScript(session: Session, widget: Widget, script: string, args: readonly Value[] = []): void {
  const all = [widget.table, ...args];
  for (const handler of widget.scripts.get(script) ?? [])
    withScriptGlobals(session, all, () => callShowingErrors(session, handler, all));
}

export function fireEvent(session: Session, event: string, args: readonly Value[] = []): void {
  for (const widget of [...session.listeners]) {
    const isGuess = widget.events.get(event);
    if (isGuess === undefined) continue;
    const handle = (): void => runScript(session, widget, "OnEvent", [event, ...args]);
    const work = isGuess || widget.handlesOnGuess ? (): void => session.machine.asGuess(handle) : handle;
    session.runStage({ addon: undefined, event }, work);
  }
}
