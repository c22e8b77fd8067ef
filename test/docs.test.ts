// Runs the examples of the README and docs/. A code block whose first line is a comment with a file's name becomes that
// file, and each command of a `console` block must print what follows it. UPDATE=1 writes the real output back.
import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "uvu";
import { folder, root } from "./support/index.js";

const pages = ["README.md", ...fs.readdirSync(path.join(root, "docs")).map((name) => `docs/${name}`)];
const BLOCK = /^```(\w*)\n([\s\S]*?)^```$/gm;
const FILE_NAME = /^(?:#|;|\/\/|<!--) ([\w./-]*\.[\w-]+)(?: -->)?\n/;

function workplace() {
  const dir = folder({ "bin/npx": '#!/bin/sh\nexec "$@"\n' });
  fs.chmodSync(path.join(dir, "bin/npx"), 0o755);
  fs.cpSync(path.join(root, "fixtures"), path.join(dir, "fixtures"), { recursive: true });
  fs.mkdirSync(path.join(dir, "node_modules"));
  fs.symlinkSync(root, path.join(dir, "node_modules/confmap"));
  for (const name of ["zod", "commander"])
    fs.symlinkSync(path.join(root, "node_modules", name), path.join(dir, "node_modules", name));
  const { bin } = JSON.parse(fs.readFileSync(path.join(root, "package.json"), "utf8"));
  for (const [name, file] of Object.entries(bin)) fs.symlinkSync(path.join(root, file), path.join(dir, "bin", name));
  return dir;
}

function transcript(block, dir) {
  const env = { PATH: `${dir}/bin:${path.dirname(process.execPath)}:${process.env.PATH}`, HOME: dir };
  return [...block.matchAll(/^\$ (.*)\n/gm)]
    .map(([line, command]) => {
      const script = `exec 2>&1; ${command.replace(/^npm ci --silent && /, "")}`;
      return (
        line + spawnSync("sh", ["-c", script], { cwd: dir, env, encoding: "utf8" }).stdout.replaceAll(dir, "/home/me")
      );
    })
    .join("");
}

for (const page of pages) {
  const text = fs.readFileSync(path.join(root, page), "utf8");

  test(`${page}: the examples print what it says`, () => {
    const dir = workplace();
    const real = text.replace(BLOCK, (whole, language, block) => {
      if (language === "console") return `\`\`\`console\n${transcript(block, dir)}\`\`\``;
      const name = FILE_NAME.exec(block)?.[1];
      if (name) {
        fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
        fs.writeFileSync(path.join(dir, name), block);
      }
      return whole;
    });
    if (process.env.UPDATE) fs.writeFileSync(path.join(root, page), real);
    else assert.equal(real, text);
  });

  test(`${page}: its links lead somewhere`, () => {
    for (const [, target, anchor] of text.replace(BLOCK, "").matchAll(/\]\((?!https?:)([^)#\s]*)(?:#([\w-]+))?\)/g)) {
      const file = path.join(root, target ? path.join(path.dirname(page), target) : page);
      assert.ok(fs.existsSync(file), `${target} does not exist`);
      if (!anchor) continue;
      const headings = fs.readFileSync(file, "utf8").match(/^#+ .*/gm) ?? [];
      const anchors = headings.map((line) =>
        line
          .replace(/^#+ /, "")
          .toLowerCase()
          .replace(/[^\w -]/g, "")
          .replaceAll(" ", "-"),
      );
      assert.ok(anchors.includes(anchor), `${target} has no heading ${anchor}`);
    }
  });
}

test.run();
