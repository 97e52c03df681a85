import { nearest } from "../suggest.js";

/** Those that change what the addon does, and not only what is said about it. */
const FUNCTIONAL = [
  "SavedVariables",
  "SavedVariablesPerCharacter",
  "SavedVariablesMachine",
  "LoadSavedVariablesFirst",
  "Dependencies",
  "RequiredDeps",
  "OptionalDeps",
  "LoadOnDemand",
  "LoadManagers",
  "LoadWith",
  "DefaultState",
  "AllowLoadGameType",
  "ExcludeLoadGameType",
  "AddonCompartmentFunc",
  "AddonCompartmentFuncOnEnter",
  "AddonCompartmentFuncOnLeave",
  "IconTexture",
];

/** The client takes any name that starts like a list of dependencies, and leaves those with `X-` to authors. */
const ACCEPTED = /^(X-|(Required|Optional)?Dep)/i;

/** The directive that a name which the client does not know was meant to be. */
export function directiveMeantBy(name: string): string | undefined {
  if (ACCEPTED.test(name) || nearest(name, FUNCTIONAL, 0)) return undefined;
  const near = nearest(name, FUNCTIONAL, name.length > 9 ? 2 : 1);
  if (near || !/^(per[ _-]?)?(char(acter)?[ _-]?)?saved?[ _-]?var\w*([ _-]?per)?([ _-]char\w*)?$/i.test(name))
    return near;
  return /char/i.test(name) ? "SavedVariablesPerCharacter" : "SavedVariables";
}
