import { BUNDLE_NAME } from "../addon/bundle-names.js";
import type { LineMap } from "./line-map.js";

/** The client has written `path:12`, `[string "@path"]:12`, `[path]:12` and, in its XML log, `path(12)`. */
const PLACE = new RegExp(String.raw`(\\\\|\\|/)?(${BUNDLE_NAME.source})("?\]?:|\()(\d+)`, "g");

export function bundlesNamedIn(text: string): Set<string> {
  return new Set(Array.from(text.matchAll(PLACE), ([, , name = ""]) => name));
}

/** Turns each place in a bundle into the place in its source. A bundle's own lines, and all else, stay as they are. */
export function traceText(text: string, map: LineMap): string {
  return text.replace(PLACE, (place, slash: string | undefined, name: string, joint: string, digits: string) => {
    const wanted = Number(digits);
    const span = map.get(name)?.find(({ line, count }) => wanted >= line && wanted < line + count);
    if (!span) return place;
    return `${slash ?? ""}${span.source.replaceAll("/", slash ?? "/")}${joint}${wanted - span.line + span.sourceLine}`;
  });
}
