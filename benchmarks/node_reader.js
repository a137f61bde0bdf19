// Reads files with the `edifact` package, for each line of input as often as the first
// argument says, and prints how many segments they have. It prints nothing at all if the
// package is not installed, or if it refuses a file.
const fs = require("fs");
const path = require("path");
const readline = require("readline");

let Parser;
try {
  const paths = [path.join(__dirname, "..", "build"), process.cwd()];
  Parser = require(require.resolve("edifact/parser.js", { paths }));
} catch {
  process.exit();
}

const repeats = Number(process.argv[2]);
const texts = process.argv.slice(3).map((name) => fs.readFileSync(name, "latin1"));

function read(text) {
  const parser = new Parser();
  const segments = [];
  let elements, components;
  parser.encoding("UNOC");
  parser.onopensegment = (tag) => segments.push({ tag, elements: (elements = []) });
  parser.onelement = () => elements.push((components = []));
  parser.oncomponent = (value) => components.push(value);
  parser.onclosesegment = () => {};
  parser.write(text);
  parser.end();
  return segments.length;
}

function readAll() {
  let segments = 0;
  for (let n = 0; n < repeats; n++) for (const text of texts) segments += read(text);
  return segments / repeats;
}

try {
  for (let round = 0; round < 30; round++) readAll();
} catch {
  process.exit();
}
console.log("warm");
readline.createInterface({ input: process.stdin }).on("line", () => console.log(readAll()));
