// Starts a command with the bytecode that the build kept from a trial run, which spares compiling it. Where that
// is for another version of Node or of the file, V8 or this loader sets it aside and compiles as usual.
const fs = require("node:fs");
const path = require("node:path");
const vm = require("node:vm");

function cacheOf(file, source) {
  try {
    // V8 compares only the length of the source, so the cache starts with all of it.
    const kept = fs.readFileSync(`${file}.cache`);
    return source.equals(kept.subarray(0, source.length)) ? kept.subarray(source.length) : undefined;
  } catch {
    return undefined;
  }
}

/** Returns the files that it loaded, each with the function that gives its cache. */
module.exports = function launch(main) {
  const loaded = new Map();
  const load = (file) => {
    if (!loaded.has(file)) {
      const source = fs.readFileSync(file);
      const code = `(function (exports, require, module, __dirname) {${source}\n})`;
      // A slice of the path would take all of it into the cache.
      const filename = Buffer.from(path.basename(file)).toString();
      const script = new vm.Script(code, { filename, cachedData: cacheOf(file, source) });
      const own = { exports: {}, cache: () => Buffer.concat([source, script.createCachedData()]) };
      const folder = path.dirname(file);
      loaded.set(file, own);
      script.runInThisContext()(own.exports, (name) => load(path.join(folder, name)), own, folder);
    }
    return loaded.get(file).exports;
  };
  load(main);
  return loaded;
};
