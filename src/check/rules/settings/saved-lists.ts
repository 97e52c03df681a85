import { directivesNamed, listValues, tocOf } from "../../../addon/toc.js";
import type { Place } from "../../finding.js";
import type { Subject } from "../../subject.js";
import { legibleTocs } from "../tocs/judged.js";

/** What stands between the commas of each TOC's lists of saved variables, up to any comment. */
export function savedLists({ addons }: Subject): { place: Place; items: string[] }[] {
  return addons.flatMap(legibleTocs).flatMap(({ path, file }) =>
    directivesNamed(tocOf(file), /^SavedVariables(PerCharacter)?$/i).map((directive) => ({
      place: { path, file, line: directive.line.number },
      items: listValues({ ...directive, value: directive.value.replace(/(^|\s)(#|--|\/\/).*/, "") }),
    })),
  );
}
