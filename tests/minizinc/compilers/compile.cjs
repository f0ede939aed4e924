// Compile models with the WebAssembly build of MiniZinc in its makers' npm package.
//
//     node compile.cjs PACKAGE_FOLDER LIBRARY_FOLDER < models.json > results.json
//
// The input is a list of models' texts. Each result has `flatzinc`, null after an error, and `messages`.

const fs = require("fs");
const path = require("path");

const [packageFolder, library] = process.argv.slice(2);
const dist = path.resolve(packageFolder, "dist");

// The build is made for a browser's worker, so this stands in for its messages.
let receive, latest;
globalThis.addEventListener = (_, handler) => (receive = handler);
globalThis.postMessage = (message) => message.type === "exit" && (latest = message);

async function main() {
  const worker = fs.readFileSync(path.join(dist, "minizinc-worker.js"), "utf8");
  new Function("require", "__dirname", "__filename", worker)(require, dist, path.join(dist, "worker.js"));
  await receive({
    data: { wasmURL: path.join(dist, "minizinc.wasm"), dataURL: path.join(dist, "minizinc.data") },
  });

  const solver = { id: "mabsolve", name: "mabsolve", version: "0", mznlib: "/minizinc/library", executable: "none" };
  const files = { "solver.msc": JSON.stringify(solver) };
  for (const name of fs.readdirSync(library)) {
    files[`library/${name}`] = fs.readFileSync(path.join(library, name), "utf8");
  }
  const args = ["--solver", "solver.msc", "-c", "model.mzn", "--fzn", "model.fzn", "--no-output-ozn"];
  const results = [];
  for (const model of JSON.parse(fs.readFileSync(0, "utf8"))) {
    // The worker changes the list of arguments that it is given.
    const data = { args: [...args], files: { ...files, "model.mzn": model }, outputFiles: ["model.fzn"] };
    await receive({ data });
    results.push({
      flatzinc: latest.code ? null : latest.outputFiles["model.fzn"],
      messages: latest.stderr ?? latest.message ?? "",
    });
  }
  process.stdout.write(JSON.stringify(results), () => process.exit(0));
}

main();
