// Runs the command with these arguments, and keeps the bytecode of all that it used.
const fs = require("node:fs");
const path = require("node:path");

const loaded = require("./launch.cjs")(path.join(__dirname, "../dist/commands/confmap.cjs"));
process.on("exit", () => {
  for (const [file, { cache }] of loaded) {
    fs.writeFileSync(`${file}.${process.pid}`, cache());
    fs.renameSync(`${file}.${process.pid}`, `${file}.cache`);
  }
});
