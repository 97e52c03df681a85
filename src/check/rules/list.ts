import duplicateLoad from "./files/duplicate-load.js";
import fileEncoding from "./files/file-encoding.js";
import fileExcluded from "./files/file-excluded.js";
import fileMissing from "./files/file-missing.js";
import filePlaceholder from "./files/file-placeholder.js";
import luaUnused from "./files/lua-unused.js";
import xmlUnused from "./files/xml-unused.js";
import apiDeprecated from "./game/api-deprecated.js";
import apiMissing from "./game/api-missing.js";
import argumentMissing from "./game/argument-missing.js";
import constantRefused from "./game/constant-refused.js";
import eventForbidden from "./game/event-forbidden.js";
import eventMissing from "./game/event-missing.js";
import hookInvalid from "./game/hook-invalid.js";
import methodMissing from "./game/method-missing.js";
import nextMissing from "./game/next-missing.js";
import stringMissing from "./game/string-missing.js";
import caseCollision from "./layout/case-collision.js";
import folderCase from "./layout/folder-case.js";
import windowsName from "./layout/windows-name.js";
import zipShape from "./layout/zip-shape.js";
import libraryMissing from "./libraries/library-missing.js";
import libraryOrder from "./libraries/library-order.js";
import formatMismatch from "./locales/format-mismatch.js";
import languageUnhandled from "./locales/language-unhandled.js";
import localeFileMissing from "./locales/locale-file-missing.js";
import localeKeyMissing from "./locales/locale-key-missing.js";
import localeUnknown from "./locales/locale-unknown.js";
import textNotUtf8 from "./locales/text-not-utf8.js";
import translationMisused from "./locales/translation-misused.js";
import loginError from "./login/login-error.js";
import optionsInvalid from "./login/options-invalid.js";
import versionMisread from "./login/version-misread.js";
import callStyle from "./lua/call-style.js";
import globalByAccident from "./lua/global-by-accident.js";
import globalReplaced from "./lua/global-replaced.js";
import loadOrder from "./lua/load-order.js";
import localNil from "./lua/local-nil.js";
import luaSyntax from "./lua/lua-syntax.js";
import luaTooLarge from "./lua/lua-too-large.js";
import lua50Syntax from "./lua/lua50-syntax.js";
import memberMissing from "./lua/member-missing.js";
import nameUndefined from "./lua/name-undefined.js";
import slashCommandUnregistered from "./lua/slash-command-unregistered.js";
import usedBeforeEvent from "./lua/used-before-event.js";
import blockIgnored from "./markers/block-ignored.js";
import blockMisspelt from "./markers/block-misspelt.js";
import blockNeedsGame from "./markers/block-needs-game.js";
import blockUnclosed from "./markers/block-unclosed.js";
import blockUnopened from "./markers/block-unopened.js";
import keywordUnreplaced from "./markers/keyword-unreplaced.js";
import mediaMissing from "./media/media-missing.js";
import mediaStandalone from "./media/media-standalone.js";
import pathUnescaped from "./media/path-unescaped.js";
import optionTypeUnknown from "./settings/option-type-unknown.js";
import savedNameInvalid from "./settings/saved-name-invalid.js";
import savedNamesSpaced from "./settings/saved-names-spaced.js";
import settingMissing from "./settings/setting-missing.js";
import settingsNotSaved from "./settings/settings-not-saved.js";
import settingsTooEarly from "./settings/settings-too-early.js";
import compartmentFunctionMissing from "./tocs/compartment-function-missing.js";
import directiveMisspelt from "./tocs/directive-misspelt.js";
import interfaceInvalid from "./tocs/interface-invalid.js";
import interfaceMismatch from "./tocs/interface-mismatch.js";
import interfaceMissing from "./tocs/interface-missing.js";
import tocLineMisread from "./tocs/toc-line-misread.js";
import tocMissing from "./tocs/toc-missing.js";
import tocShadowed from "./tocs/toc-shadowed.js";
import tocSuffixUnknown from "./tocs/toc-suffix-unknown.js";
import tocUnread from "./tocs/toc-unread.js";
import bindingsListed from "./xml/bindings-listed.js";
import handlerMissing from "./xml/handler-missing.js";
import includeCycle from "./xml/include-cycle.js";
import includeTooDeep from "./xml/include-too-deep.js";
import mixinMissing from "./xml/mixin-missing.js";
import parentKeyMismatch from "./xml/parent-key-mismatch.js";
import relativeKeyMissing from "./xml/relative-key-missing.js";
import scriptMethodMissing from "./xml/script-method-missing.js";
import templateMissing from "./xml/template-missing.js";
import xmlMalformed from "./xml/xml-malformed.js";
import xmlUnknown from "./xml/xml-unknown.js";
import xmlValueInvalid from "./xml/xml-value-invalid.js";

/** Every rule. The order means nothing. After a change here, run scripts/rule-reference.js. */
export const RULES = [
  duplicateLoad,
  fileEncoding,
  fileExcluded,
  fileMissing,
  filePlaceholder,
  luaUnused,
  xmlUnused,
  apiDeprecated,
  apiMissing,
  argumentMissing,
  constantRefused,
  eventForbidden,
  eventMissing,
  hookInvalid,
  methodMissing,
  nextMissing,
  stringMissing,
  caseCollision,
  folderCase,
  windowsName,
  zipShape,
  libraryMissing,
  libraryOrder,
  formatMismatch,
  languageUnhandled,
  localeFileMissing,
  localeKeyMissing,
  localeUnknown,
  textNotUtf8,
  translationMisused,
  loginError,
  optionsInvalid,
  versionMisread,
  callStyle,
  globalByAccident,
  globalReplaced,
  loadOrder,
  localNil,
  luaSyntax,
  luaTooLarge,
  lua50Syntax,
  memberMissing,
  nameUndefined,
  slashCommandUnregistered,
  usedBeforeEvent,
  blockIgnored,
  blockMisspelt,
  blockNeedsGame,
  blockUnclosed,
  blockUnopened,
  keywordUnreplaced,
  mediaMissing,
  mediaStandalone,
  pathUnescaped,
  optionTypeUnknown,
  savedNameInvalid,
  savedNamesSpaced,
  settingMissing,
  settingsNotSaved,
  settingsTooEarly,
  compartmentFunctionMissing,
  directiveMisspelt,
  interfaceInvalid,
  interfaceMismatch,
  interfaceMissing,
  tocLineMisread,
  tocMissing,
  tocShadowed,
  tocSuffixUnknown,
  tocUnread,
  bindingsListed,
  handlerMissing,
  includeCycle,
  includeTooDeep,
  mixinMissing,
  parentKeyMismatch,
  relativeKeyMissing,
  scriptMethodMissing,
  templateMissing,
  xmlMalformed,
  xmlUnknown,
  xmlValueInvalid,
] as const;
