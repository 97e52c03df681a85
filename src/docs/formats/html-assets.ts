export const STYLE = `:root {
  color-scheme: light dark;
  --text: #1f2328; --faint: #59636e; --page: #fff; --panel: #f5f6f8; --line: #d4d9df; --link: #0a58b5;
  --keyword: #b3202c; --string: #116329; --number: #8250b5;
}
@media (prefers-color-scheme: dark) {
  :root {
    --text: #e3e7ec; --faint: #9da7b3; --page: #14171c; --panel: #1d2229; --line: #363e48; --link: #79b8ff;
    --keyword: #ff8f87; --string: #8ddb8c; --number: #d2a8ff;
  }
}
* { box-sizing: border-box; }
body { margin: 0; background: var(--page); color: var(--text); font: 16px/1.55 system-ui, sans-serif; overflow-wrap: anywhere; }
a { color: var(--link); text-decoration: none; }
a:hover, main :is(p, li, dd, td, pre) a { text-decoration: underline; }
.skip { position: absolute; top: -4rem; z-index: 1; padding: .5rem; background: var(--page); }
.skip:focus { top: 0; }
header { padding: .75rem 1rem; background: var(--panel); border-bottom: 1px solid var(--line); }
header ul { margin: 0; padding: 0; list-style: none; }
header li a { display: block; padding: .3rem 0; }
.home { color: var(--text); font-size: 1.2rem; font-weight: 700; }
#search { width: 100%; margin: .5rem 0; padding: .45rem .6rem; border: 1px solid var(--line); border-radius: 6px; background: var(--page); color: inherit; font: inherit; }
#results small { display: block; color: var(--faint); }
#results:not([hidden]) ~ #menu { display: none; }
summary { padding: .3rem 0; cursor: pointer; }
nav p { margin: .9rem 0 .2rem; color: var(--faint); font-size: .85rem; font-weight: 700; }
nav [aria-current] > a { color: var(--text); font-weight: 700; }
nav li ul { padding-left: .7rem; border-left: 2px solid var(--line); font-size: .9rem; }
nav .member { padding-left: .7rem; }
main { max-width: 58rem; padding: .25rem 1rem 4rem; }
h1, h2, h3 { line-height: 1.3; scroll-margin-top: 1rem; }
h2 { margin-top: 2.2rem; padding-bottom: .3rem; border-bottom: 1px solid var(--line); }
h3 { margin: 2rem 0 .6rem; }
h3:has(> a > code) { margin-top: 2.4rem; padding: .55rem .75rem .55rem 2rem; border-left: 3px solid var(--line); border-radius: 0 6px 6px 0; background: var(--panel); font-size: 1.1rem; font-weight: 400; text-indent: -1.25rem; }
h3:has(> a > code):target { border-color: var(--link); }
h4 { margin: 1.1rem 0 .2rem; color: var(--faint); font-size: .8rem; letter-spacing: .04em; text-transform: uppercase; }
h4 + * { margin-top: 0; }
:is(h2, h3) > a:first-child:has(> code) { color: inherit; font-weight: 700; }
code { font-family: ui-monospace, Consolas, monospace; font-size: .9em; }
:is(p, li, dd, td) > code { padding: .1em .3em; border-radius: 4px; background: var(--panel); }
pre { padding: .8rem 1rem; overflow-x: auto; border: 1px solid var(--line); border-radius: 6px; background: var(--panel); tab-size: 4; }
pre a { color: inherit; text-decoration-color: var(--link); }
dt { margin-top: .4rem; font-weight: 700; }
dd { margin-left: 1.25rem; }
dd > p, li > p { margin: .4rem 0; }
dd > :is(ul, ol) { margin: .2rem 0; }
.type { color: var(--faint); font-size: .95em; font-weight: 400; }
.aside, .source { margin: .5rem 0; color: var(--faint); font-size: .85rem; }
h1 + .aside { margin-top: -.8rem; }
.index dt { font-weight: 400; }
main p.index a, main .source a { text-decoration: none; }
main :is(ul, ol) { padding-left: 1.4rem; }
blockquote { margin-left: 0; padding-left: 1rem; border-left: 3px solid var(--line); color: var(--faint); }
table { display: block; overflow-x: auto; border-collapse: collapse; overflow-wrap: normal; }
th, td { padding: .3rem .7rem; border: 1px solid var(--line); text-align: left; }
.keyword { color: var(--keyword); }
.string { color: var(--string); }
.number { color: var(--number); }
.comment { color: var(--faint); font-style: italic; }
@media (min-width: 40rem) {
  dl[class] { display: grid; grid-template-columns: fit-content(40%) 1fr; }
  dl[class] > :is(dt, dd) { margin: 0; padding: .35rem 0; }
  dl[class] > dt { grid-column: 1; padding-right: 1.5rem; }
  dl[class] > dd { grid-column: 2; }
  dl[class] > :is(dt, dt + dd) { border-top: 1px solid var(--line); }
  dl[class] > dt:has(+ dd:empty) { grid-column: 1 / -1; }
  dl[class] > dd:empty { display: none; }
  dl.index > :is(dt:first-child, dt:first-child + dd) { border-top: 0; }
}
@media (max-width: 55.99rem) {
  .scripted header { position: sticky; top: 0; z-index: 1; display: flex; flex-wrap: wrap; align-items: center; gap: 0 .75rem; max-height: 100vh; padding-block: .1rem; overflow-y: auto; }
  .scripted .home { max-width: 40%; overflow: hidden; font-size: 1rem; text-overflow: ellipsis; white-space: nowrap; }
  .scripted #search { flex: 1; width: 0; padding-block: .25rem; }
  .scripted :is(#results, #menu[open]) { flex-basis: 100%; padding-bottom: .5rem; }
  .scripted :is(h1, h2, h3) { scroll-margin-top: 4rem; }
}
@media (min-width: 56rem) {
  header { position: fixed; inset: 0 auto 0 0; width: 19rem; overflow-y: auto; border-right: 1px solid var(--line); border-bottom: 0; }
  header li a { padding: .12rem 0; }
  #menu[open] summary { display: none; }
  main { margin-left: 19rem; padding-inline: 2.5rem; }
}
`;

/** Runs after `const entries = [[name, page, address, text], ...]`. */
export const SCRIPT = `const [search, results, menu] = ["search", "results", "menu"].map((id) => document.getElementById(id));
const wide = matchMedia("(min-width: 56rem)");
const fitMenu = () => { menu.open = wide.matches; };
wide.addEventListener("change", fitMenu);
fitMenu();
document.body.classList.add("scripted");
// On a phone the menu and the results cover the page, so they go once a link is followed.
document.querySelector("header").addEventListener("click", ({ target }) => {
  if (wide.matches || !target.closest("a")) return;
  menu.open = false;
  results.hidden = true;
});

function rank([name, page, , text], words) {
  const own = name.toLowerCase();
  if (words.every((word) => own.includes(word))) return own.split(/[.:]/).pop() === words.join(" ") ? 3 : 2;
  const all = [name, page, text].join(" ").toLowerCase();
  return words.every((word) => all.includes(word)) ? 1 : 0;
}

function element(tag, ...children) {
  const made = document.createElement(tag);
  made.append(...children);
  return made;
}

function showResults() {
  const words = search.value.toLowerCase().split(/\\s+/).filter(Boolean);
  const found = entries.map((entry) => [rank(entry, words), entry]).filter(([score]) => score > 0);
  const items = found.sort((a, b) => b[0] - a[0]).slice(0, 50).map(([, [name, page, href]]) =>
    element("li", Object.assign(element("a", name, element("small", page)), { href })));
  results.replaceChildren(...(items.length > 0 ? items : [element("li", "Nothing found.")]));
  results.hidden = words.length === 0;
}

search.hidden = false;
search.addEventListener("input", showResults);
search.addEventListener("keydown", ({ key }) => {
  if (key === "Enter" && !results.hidden) results.querySelector("a")?.click();
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "/" || event.target === search) return;
  event.preventDefault();
  search.focus();
});
`;
