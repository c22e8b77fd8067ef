import assert from "node:assert/strict";
import path from "node:path";
import { test } from "uvu";
import {
  asDefault,
  defineSchema,
  field,
  fromArgv,
  fromEnv,
  fromFiles,
  fromProfile,
  fromValues,
  resolve,
  section,
} from "../../src/index.js";
import { faults, folder } from "../support/index.js";
import { file, schemaOf, settled, told, variables, written } from "./setup.js";

const profiles = (place, ...names) => names.map((name) => `${name}:\n  s: {v: ${place} ${name}}\n`).join("");
const HOME = folder({
  ".config/acme/profiles.yaml": `${profiles("acme", "default", "dev", "live")}blank:\n`,
  "xdg/other/profiles.yaml": profiles("other", "default"),
  "named.yaml": profiles("named", "dev"),
  "c.yaml": "profile-settings: {profile: dev, profile-file: named.yaml}",
});
const named = path.join(HOME, "named.yaml");
const acme = (env = {}, options = {}) => fromProfile({ app: "acme", env: { HOME, ...env }, ...options });
const flags = (...args) => fromArgv(args);
const text = field.string();

for (const [name, sources, expected] of [
  ["the default", [acme()], "acme default"],
  ["another default", [acme({}, { defaultProfile: "dev" })], "acme dev"],
  ["a flag", [acme(), flags("--profile", "dev")], "acme dev"],
  ["a flag that stands first", [flags("--profile=dev"), acme()], "acme dev"],
  ["a variable", [acme(), variables({ APP_PROFILE: "live" })], "acme live"],
  ["an empty variable", [acme(), variables({ APP_PROFILE: "" })], "acme default"],
  ["the application's variable", [acme({ ACME_PROFILE: "live" })], "acme live"],
  ["that beside variables with no prefix", [acme({ ACME_PROFILE: "live" }), fromEnv("", { env: {} })], "acme live"],
  ["a config file", [acme(), file("c.ini", "profile = dev")], "acme dev"],
  ["a file that --config names", [acme(), fromFiles([]), flags("--config", path.join(HOME, "c.yaml"))], "named dev"],
  ["the highest choice", [acme(), file("c.ini", "profile = dev"), variables({ APP_PROFILE: "live" })], "acme live"],
  [
    "not a choice that is a default",
    [acme(), flags("--profile=dev"), asDefault(fromValues({ profile: "live" }))],
    "acme dev",
  ],
  ["the option", [acme({}, { profile: "dev" }), flags("--profile=live")], "acme dev"],
  ["an empty option", [acme({}, { profile: "", file: "" }), flags("--profile=live")], "acme live"],
  ["a file by variable", [acme(), variables({ APP_PROFILE_FILE: named, APP_PROFILE: "dev" })], "named dev"],
  ["another application", [acme({ XDG_CONFIG_HOME: path.join(HOME, "xdg") }, { app: "other" })], "other default"],
  ["a higher source still wins", [acme(), variables({ APP_PROFILE: "live", APP_S_V: "env" })], "env"],
  ["an empty profile", [acme(), flags("--profile=blank")], undefined],
  ["no default profile", [fromProfile({ file: named })], undefined],
  ["no file", [acme({}, { app: "none" })], undefined],
]) {
  test(`profile: ${name}`, () => assert.equal(settled(text, ...sources), expected));
}

for (const [name, sources, words] of [
  [
    "a misspelt one",
    [acme(), variables({ APP_PROFILE: "lvie" })],
    /"lvie" \(chosen by APP_PROFILE\) \| did you mean "live"\? the profiles are default, dev, live, blank$/,
  ],
  [
    "one without a file",
    [acme({}, { app: "none", profile: "dev" })],
    /^profiles\.yaml unknown-profile: .*no file of profiles/,
  ],
  ["a missing file", [acme(), flags("--profile-file=gone.yaml")], /^gone\.yaml unreadable-file/],
  ["one that is no map", [fromProfile({ file: written("p.yaml", "default: 1") })], /^p\.yaml:1 not-a-mapping/],
  ["a name that is no text", [acme(), file("c.yaml", "profile: [a]")], /^c\.yaml:1 invalid-value/],
]) {
  test(`profile fault: ${name}`, () => {
    const found = faults(() => settled(field.string({ required: true }), ...sources));
    assert.equal(found.length, 1, told(found));
    assert.match(told(found), words);
  });
}

test("the history names the profile and its line", () => {
  const { winner } = resolve(schemaOf({ v: text }), [fromProfile({ file: named, profile: "dev" })]).explain("s.v");
  assert.deepEqual([winner.source, winner.profile, winner.file, winner.line], ["profile", "dev", named, 2]);
});

test("the schema's own field chooses, by its default too", () => {
  const schema = defineSchema({
    default: section({ profile: field.string({ default: "dev" }) }),
    s: section({ v: text }),
  });
  assert.deepEqual(resolve(schema, [acme()]).values, { default: { profile: "dev" }, s: { v: "acme dev" } });
  assert.deepEqual(resolve(schema, [acme(), flags("--profile=live")]).values, {
    default: { profile: "live" },
    s: { v: "acme live" },
  });
});

test.run();
