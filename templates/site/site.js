"use strict";

const input = document.getElementById("search");
const results = document.getElementById("results");

function element(tag, text) {
  const node = document.createElement(tag);
  node.textContent = text;
  return node;
}

function matches(query) {
  const words = query.split(/[\s_]+/);
  const rank = ([id, name]) => (id.toLowerCase() === query ? 0 : name.toLowerCase() === query ? 1 : 2);
  const isCode = (entry) => entry[3].includes("#");
  return SEARCH.filter(([id, name, where]) => {
    const text = `${id} ${name} ${where}`.toLowerCase();
    return words.every((word) => text.includes(word));
  })
    .sort((a, b) => rank(a) - rank(b) || isCode(a) - isCode(b) || a[1].length - b[1].length)
    .slice(0, 40);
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
  const query = input.value.trim().toLowerCase();
  const items = query ? matches(query).map(resultItem) : [];
  const none = Object.assign(element("li", "Nothing found"), { className: "none" });
  results.replaceChildren(...(items.length ? items : [none]));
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
    input.focus();
    event.preventDefault();
  }
});

// A message's table links here with its own path, so that the paths shown are whole.
const at = new URLSearchParams(location.search).get("at");
if (/^[\w.[\]]+$/.test(at ?? "")) {
  for (const prefix of document.querySelectorAll(".at")) prefix.textContent = at;
}
