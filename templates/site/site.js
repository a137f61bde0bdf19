"use strict";

const MOST_RESULTS = 40;
const input = document.getElementById("search");
const results = document.getElementById("results");

function element(tag, text) {
  const node = document.createElement(tag);
  node.textContent = text;
  return node;
}

// Returns text without case and accents, so that "kaufer" finds "Käufer".
function folded(text) {
  return text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();
}

let index;

// An entry is [id, name, where, page, keys, text]; search.py says what each holds.
function indexed(entry) {
  const [id, name, where, page, keys = [], text = ""] = entry;
  const shown = folded(`${id} ${name} ${where}`);
  const ids = [id, ...keys].map(folded);
  const isHere = location.pathname.endsWith(`/${page.split("#")[0]}`);
  // Whole pages come before the places in them, and the places in this page before others.
  const order = !page.includes("#") || where === "envelope" ? 0 : isHere ? 1 : page.includes("#row") ? 3 : 2;
  return { entry, ids, name: folded(name), shown, all: `${shown} ${ids.join(" ")} ${folded(text)}`, order };
}

// Returns a function that says how well an entry matches: 0 is best, and -1 is not at all.
function ranking(query) {
  const words = query.split(/[\s_]+/);
  const byWords = ({ ids, name, shown, all }) => {
    if (ids.includes(query) || ids.includes(words.join("+"))) return 0;
    if (!words.every((word) => all.includes(word))) return -1;
    if (name === query) return 1;
    if (words.some((word) => ids.includes(word))) return 2;
    return words.every((word) => shown.includes(word)) ? 3 : 4;
  };
  // A segment, even a whole one from a file, is found by its tag and its qualifier.
  const [, tag, code] = query.match(/^(\w{3}) *\+ *([^+:' ]*)/) ?? [];
  if (!tag) return byWords;
  const key = `${tag}+${code}`;
  return ({ ids }) => (ids.includes(key) ? 0 : ids[0] === tag ? 1 : code && ids.some((id) => id.startsWith(key)) ? 2 : -1);
}

function matches(query) {
  index ??= SEARCH.map(indexed);
  const rank = ranking(query.replace(/^(?:sg|(?:segment )?group) *(\d+)/, "sg$1"));
  return index
    .map((item) => ({ item, rank: rank(item) }))
    .filter(({ rank }) => rank >= 0)
    .sort((a, b) => a.rank - b.rank || a.item.order - b.item.order || (a.rank && a.item.name.length - b.item.name.length))
    .map(({ item }) => item.entry);
}

function resultItem([id, name, where, page]) {
  const link = element("a", "");
  link.href = document.body.dataset.root + page;
  link.append(element("b", id), element("span", name), element("small", where));
  const item = element("li", "");
  item.append(link);
  return item;
}

input.addEventListener("input", () => {
  const query = folded(input.value.trim());
  const found = query ? matches(query) : [];
  const items = found.slice(0, MOST_RESULTS).map(resultItem);
  const more = found.length - items.length;
  if (more || !found.length) {
    const text = more ? `${more} more; add a word, such as a message type` : "Nothing found";
    items.push(Object.assign(element("li", text), { className: "none" }));
  }
  results.replaceChildren(...items);
  results.hidden = !query;
});

function copy(code) {
  getSelection().selectAllChildren(code);
  // The clipboard API is missing over plain HTTP, and may be refused.
  Promise.resolve()
    .then(() => navigator.clipboard.writeText(code.textContent))
    .catch(() => document.execCommand("copy"));
  code.classList.add("copied");
  setTimeout(() => code.classList.remove("copied"), 900);
}

document.addEventListener("click", ({ target }) => {
  if (target.closest(".copy")) copy(target.closest(".copy"));
  if (target !== input) results.hidden = true;
});

document.addEventListener("keydown", (event) => {
  const stops = [input, ...results.querySelectorAll("a")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  if (step && stops.includes(event.target)) {
    stops[stops.indexOf(event.target) + step]?.focus();
    event.preventDefault();
  } else if (event.key === "Enter" && event.target === input) stops[1]?.click();
  else if (event.key === "Enter" && event.target.matches(".copy")) copy(event.target);
  else if (event.key === "Escape") results.hidden = true;
  else if (event.key === "/" && event.target !== input) {
    input.focus({ preventScroll: true });
    event.preventDefault();
  }
});

// A message's table links here with its own path, so that the paths shown are whole.
const parameters = new URLSearchParams(location.search);
for (const [name, selector] of [["at", ".at"], ["among", "#among"]]) {
  const path = parameters.get(name) ?? "";
  if (/^[\w.[\]]+$/.test(path)) {
    for (const place of document.querySelectorAll(selector)) place.textContent = path;
  }
}
// Where the segment does not repeat, there is nothing to choose from.
if (parameters.has("at") && !parameters.has("among")) document.getElementById("find")?.remove();
