import assert from "node:assert/strict";
import { test } from "uvu";
import { parseDocument } from "../../src/formats/read.js";
import { formatByName } from "../../src/formats/recognise.js";
import { faults } from "../support/index.js";
import { brief } from "./table.js";

for (const [format, names] of [
  ["yaml", "a.yaml A.YML .env.yaml a.yml.dist a.yaml~"],
  ["json", "a.json a.jsonc .eslintrc.json"],
  ["json5", "a.json5"],
  ["toml", "a.toml app/Pipfile"],
  ["ini", "my.cnf php.ini .editorconfig .npmrc a.ini.bak"],
  ["ini-git", ".gitconfig /etc/gitconfig .gitmodules repo/.git/config"],
  ["ini-systemd", "a.service a.service.d/10-x.conf samba/smb.conf"],
  ["ini-python", "setup.cfg tox.ini .flake8 pip.conf"],
  ["env", ".env .env.local .env.example prod.env"],
  ["properties", "a.properties"],
  ["xml", "a.xml C:\\site\\Web.config"],
  [undefined, "a.conf config a.txt a.yaml/config environment"],
]) {
  test(`names for ${format}`, () => {
    for (const name of names.split(" ")) assert.equal(formatByName(name), format, name);
  });
}

for (const [text, format, ...warnings] of [
  ["\n<a/>", "xml"],
  ['// c\n{"a": 1}', "json"],
  ["[1, 2]", "json"],
  ["{a:1,b:'x\\n'}", "json5"],
  ["{a: SECRET}", "yaml", "doubtful-reading 1:1"],
  ["# c\na:\n  b: 1", "yaml"],
  ["- a", "yaml"],
  ["<<: {a: 1}", "yaml"],
  ["[[a]]\nb = 1", "toml"],
  ['[a]\nb = "x"', "toml"],
  ['[a]\nb = "C:\\\\temp"', "toml"],
  ['[a]\nb = "C:\\temp"', "ini", "doubtful-reading 1:1"],
  ["[a]\nb = 1", "ini", "doubtful-reading 1:1"],
  ["[a]\nb = x", "ini"],
  ["[Service] \nUser=x", "ini-systemd"],
  ["[core]\n\tbare = true", "ini-git"],
  ['[remote "o"]\nurl = x', "ini-git"],
  ['export a=1\nB="x"', "env"],
  ["a.b=x", "properties"],
  ["a=x", "ini"],
]) {
  test(`${JSON.stringify(text)} is ${format}`, () => {
    for (const lineBreak of ["\n", "\r\n", "\r"]) {
      const document = parseDocument(text.replaceAll("\n", lineBreak), { file: "a.conf" });
      assert.deepEqual([document.format, ...brief(document.diagnostics)], [format, ...warnings]);
    }
  });
}

for (const [text, fault] of [
  ["password SECRET", "unknown-format 1:1"],
  ["a = 1", "unknown-format 1:1"],
  ["a=SECRET ; c", "unknown-format 1:1"],
  ['{"a": SECRET}', "syntax 1:7"],
  ["[a]\nb = []\nc = SECRET", "syntax 3:5"],
  ["<?php\ndefine('DB_PASSWORD', 'SECRET');", "syntax 2:32"],
]) {
  test(`${JSON.stringify(text)} is refused, naming --from`, () => {
    const found = faults(() => parseDocument(text));
    assert.deepEqual(brief(found), [fault]);
    assert.match(found[0].hint, /--from/);
  });
}

test("the option decides before the name, and the name before the content", () => {
  assert.equal(parseDocument("A=1", { file: "a.yaml", format: "ini" }).format, "ini");
  assert.equal(parseDocument("A=1", { file: "a.toml" }).format, "toml");
});

test.run();
