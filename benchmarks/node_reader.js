// Reads a file with the `edifact` package, once for each line of input, and prints how
// many segments it found. It prints nothing at all if the package is not installed.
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

const text = fs.readFileSync(process.argv[2], "latin1");

function read() {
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

for (let round = 0; round < 30; round++) read();
console.log("warm");
readline.createInterface({ input: process.stdin }).on("line", () => console.log(read()));
