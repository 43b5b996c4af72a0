// Runs the WebAssembly MiniZinc of the npm package once, on a copy of the current folder:
//   node minizinc_wasm.cjs PACKAGE_FOLDER ARGUMENT...
// It reads standard input as the native program does. model.fzn and model.ozn are copied back.
const fs = require("fs");
const path = require("path");
const v8 = require("v8");

const [folder, ...args] = process.argv.slice(2);
const shipped = (name) => path.resolve(folder, "dist", name);

function filesIn(directory) {
  return fs.readdirSync(directory).flatMap((name) => {
    const file = path.join(directory, name);
    return fs.statSync(file).isDirectory() ? filesIn(file) : [[file, fs.readFileSync(file)]];
  });
}

function finish({ type, code, stdout = "", stderr = "", message = "", outputFiles = {} }) {
  if (type !== "exit") return;
  for (const [name, text] of Object.entries(outputFiles)) {
    if (text !== null) fs.writeFileSync(name, text);
  }
  process.stdout.write(stdout);
  process.stderr.write(stderr + message);
  process.exitCode = code;
}

async function main() {
  // A run is too short to repay the optimising compiler, and calls few of the module's functions.
  v8.setFlagsFromString("--liftoff --no-wasm-tier-up --no-wasm-dynamic-tiering");
  v8.setFlagsFromString("--wasm-lazy-compilation --wasm-lazy-validation");
  // The package's Node.js entry needs a native MiniZinc, so this hosts its browser worker instead.
  let send;
  const host = new Function("require", "__dirname", "addEventListener", "postMessage",
                            fs.readFileSync(shipped("minizinc-worker.js"), "utf8"));
  host(require, shipped("."), (event, listener) => { send = listener; }, finish);
  process.exitCode = 1;
  await send({ data: { wasmURL: shipped("minizinc.wasm"), dataURL: shipped("minizinc.data") } });
  const files = Object.fromEntries(filesIn("."));
  await send({ data: { args, files, outputFiles: ["model.fzn", "model.ozn"] } });
}

main();
