// The rule language, done the slow and obvious way: one rule at a time, every way tried, every pair of writes compared.
// It shares only the rule tree with the real mapper. A path is a list of keys and indexes.
import { isDeepStrictEqual as same } from "node:util";

const TEXT = "#text";
const APPEND = { step: "append" };
const LONE = { step: "lone" };

const isMap = (value) => typeof value === "object" && value !== null && !Array.isArray(value);
const has = (value, key) => isMap(value) && Object.hasOwn(value, key);
const keysIn = (value) => (Array.isArray(value) ? [...value.keys()] : isMap(value) ? Object.keys(value) : []);
const at = (root, path) => path.reduce((value, key) => value[key], root);
const startsWith = (path, start) => start.length <= path.length && start.every((key, index) => key === path[index]);
const samePath = (a, b) => a.length === b.length && startsWith(a, b);
const pathsIn = (value, path = []) => [path, ...keysIn(value).flatMap((key) => pathsIn(value[key], [...path, key]))];
const loose = (key) => key.toLowerCase().replace(/[-_]/g, "");
const refuse = (code) => {
  throw { code };
};

// ---- The document

/** Each scalar, list and empty map, with the path that its keys spell. */
const spelt = (map) =>
  Object.entries(map).flatMap(([key, value]) =>
    isMap(value) && keysIn(value).length > 0
      ? spelt(value).map(([path, leaf]) => [[...key.split("."), ...path], leaf])
      : [[key.split("."), value]],
  );

function nest(entries) {
  const own = entries.filter(([path, leaf]) => path.length === 0 && !isMap(leaf));
  if (own.length > 1) refuse("duplicate-key");
  if (own.length === entries.length) return undot(own[0][1]);
  const inner = entries.flatMap(([path, leaf]) => (path.length ? [[path, leaf]] : isMap(leaf) ? [] : [[[TEXT], leaf]]));
  const under = (key) => inner.filter(([path]) => path[0] === key).map(([path, leaf]) => [path.slice(1), leaf]);
  return Object.fromEntries(inner.map(([[key]]) => [key, nest(under(key))]));
}

function undot(value) {
  return Array.isArray(value) ? value.map(undot) : isMap(value) ? nest([[[], {}], ...spelt(value)]) : value;
}

function merge(a, b) {
  const [left, right] = [a, b].map((side) => (isMap(side) ? side : { [TEXT]: side }));
  const both = Object.entries(right).map(([key, value]) => [key, has(left, key) ? merge(left[key], value) : value]);
  return Object.fromEntries([...Object.entries(left), ...both]);
}

/** Everything that dotted keys put at a path, with the keys inside as they are spelt. */
function piecesAt(value, path) {
  if (path.length === 0) return [value];
  if (!isMap(value)) {
    if (path[0] === TEXT) return piecesAt(value, path.slice(1));
    return Array.isArray(value) && typeof path[0] === "number" ? piecesAt(value[path[0]], path.slice(1)) : [];
  }
  return Object.entries(value).flatMap(([key, member]) => {
    const steps = key.split(".");
    if (startsWith(path, steps)) return piecesAt(member, path.slice(steps.length));
    return startsWith(steps, path) ? [{ [steps.slice(path.length).join(".")]: member }] : [];
  });
}

/** Every path that dotted keys spell, in the order of the file. */
const dottedPaths = (value, path = []) =>
  keysIn(value).flatMap((key) => {
    const steps = typeof key === "number" ? [key] : key.split(".");
    const full = [...path, ...steps];
    return [
      ...steps.map((_, index) => [...path, ...steps.slice(0, index + 1)]),
      ...(isMap(value[key]) ? [] : [[...full, TEXT]]),
      ...dottedPaths(value[key], full),
    ];
  });

// ---- Patterns

function flatten(rules, outer = { pattern: [], steps: [] }) {
  return rules.flatMap((rule) => {
    const pattern = [...outer.pattern, ...rule.pattern];
    const deprecated = rule.deprecated ?? outer.deprecated;
    const flat = {
      ...rule,
      pattern,
      steps: [...(rule.target?.absolute ? [] : outer.steps), ...(rule.target?.steps ?? [])],
      deprecated,
      fallback: Boolean(rule.fallback || outer.fallback || deprecated),
      catchAll: rule.kind !== "block" && pattern.at(-1).kind === "deep",
    };
    return [flat, ...flatten(rule.rules ?? [], flat)];
  });
}

/** What a key's wildcards take, as pairs of name and text. */
function matchKey(parts, key, relaxed) {
  const textsOf = (part) => part.texts ?? [part.text];
  if (parts.length === 1 && parts[0].kind !== "any")
    return textsOf(parts[0]).some((text) => (relaxed ? loose(text) === loose(key) : text === key)) ? [] : undefined;
  const quote = (text) => text.replace(/[.$]/g, "\\$&").replace(/[-_]/g, relaxed ? "[-_]" : "$&");
  const source = parts.map((part) => (part.kind === "any" ? "(.+?)" : `(?:${textsOf(part).map(quote).join("|")})`));
  const found = new RegExp(`^${source.join("")}$`, relaxed ? "i" : "").exec(key);
  return found ? parts.filter(({ kind }) => kind === "any").map((part, n) => [part.capture, found[n + 1]]) : undefined;
}

const contentOf = (root, path) => {
  const value = at(root, path);
  return has(value, TEXT) && !isMap(value[TEXT]) ? [...path, TEXT] : path;
};

/** Every way to match, shortest `**` first. A way with `empty` ended early, where `[*]` met an empty list. */
function* ways(scene, pattern, path, captures) {
  const { root, relaxed, dotted } = scene;
  const [step, ...rest] = pattern;
  if (!step) return yield { path, captures };
  const value = at(root, path);
  const next = (to, ...more) => ways(scene, rest, to, [...captures, ...more]);
  if (step.kind === "deep") {
    for (const steps of pathsIn(value)) yield* next([...path, ...steps], [step.capture, steps]);
  } else if (step.kind === "key") {
    const [{ text }] = step.parts;
    if (dotted && step.parts.length === 1 && text?.includes(".")) {
      const steps = text.split(".").map((one) => ({ kind: "key", parts: [{ kind: "text", text: one }] }));
      return yield* ways(scene, [...steps, ...rest], path, captures);
    }
    for (const key of isMap(value) ? keysIn(value) : []) {
      const taken = matchKey(step.parts, key, relaxed);
      if (taken && !(dotted && key === TEXT && text !== TEXT)) yield* next([...path, key], ...taken);
    }
  } else if (isMap(value) && Array.isArray(value[TEXT])) yield* ways(scene, pattern, [...path, TEXT], captures);
  else if (value !== null) {
    const items = Array.isArray(value) ? keysIn(value).map((index) => [index, [...path, index]]) : [[LONE, path]];
    if (!Array.isArray(value)) scene.lones.push(path);
    if (items.length === 0 && step.kind === "item") yield { path, captures, empty: true };
    for (const [index, item] of items) {
      if (step.kind === "item") yield* next(item, [step.capture, index]);
      else if (step.kind === "select") yield* select(scene, step, item, next);
      else if (step.index === (index === LONE ? 0 : index)) yield* next(item);
    }
  }
}

function* select({ root, relaxed, selectors }, step, item, next) {
  const value = at(root, item);
  const spellings = isMap(value) ? keysIn(value).filter((key) => relaxed && loose(key) === loose(step.key)) : [];
  const key = has(value, step.key) ? step.key : spellings.sort()[0];
  if (key === undefined) return;
  const path = contentOf(root, [...item, key]);
  const name = at(root, path);
  if (typeof name === "object" || (step.text !== undefined && step.text !== String(name))) return;
  selectors.push([...item, key], path);
  yield* step.capture ? next(item, [step.capture, String(name)]) : next(item);
}

const captureNames = (pattern) =>
  pattern
    .flatMap((step) => step.parts ?? [step])
    .filter(({ kind, capture }) => capture || ["any", "item", "deep"].includes(kind))
    .map(({ capture }) => capture);

/** Where `[*]` over an empty list gives an empty list, if the captures before it are enough to tell. */
function listTarget(rule, { captures }) {
  const position = (name) => captureNames(rule.pattern).lastIndexOf(name);
  const end = rule.steps.findIndex(
    ({ kind, capture }) => kind === "append" || (kind === "item" && position(capture) === captures.length),
  );
  const steps = rule.steps.slice(0, end);
  const isKnown = steps
    .flatMap((step) => step.parts ?? [step])
    .every((use) => !use.capture || position(use.capture) < captures.length);
  return rule.kind === "map" && end > 0 && isKnown ? steps : undefined;
}

// ---- Targets and values

const words = (text) =>
  text
    .replace(/([a-z\d])([A-Z])/g, "$1 $2")
    .toLowerCase()
    .split(/[ _-]/)
    .filter(Boolean);
const filters = {
  lower: (text) => text.toLowerCase(),
  upper: (text) => text.toUpperCase(),
  kebab: (text) => words(text).join("-"),
  snake: (text) => words(text).join("_"),
  camel: (text) => words(text).reduce((all, word) => (all ? all + word[0].toUpperCase() + word.slice(1) : word), ""),
};
const filter = (key, names = []) =>
  typeof key === "string" && key !== TEXT ? names.reduce((text, name) => filters[name](text), key) : key;
const captured = (captures, name) => captures.findLast(([other]) => other === name)[1];
const joined = (capture) =>
  Array.isArray(capture)
    ? capture.filter((key, index) => index === 0 || key !== TEXT).join(".")
    : String(capture === LONE ? 0 : capture);

function targetOf(steps, captures) {
  return steps.flatMap((step) => {
    if (step.kind === "append") return [APPEND];
    if (step.kind === "key") {
      if (step.parts.every((part) => part.capture && same(captured(captures, part.capture), []))) return [];
      return step.parts
        .map((part) => part.text ?? filter(joined(captured(captures, part.capture)), part.filters))
        .join("");
    }
    const capture = captured(captures, step.capture);
    if (step.kind === "steps") return [capture].flat().map((key) => filter(key, step.filters));
    if (typeof capture !== "string") return [capture];
    return /^\d+$/.test(capture) ? Number(capture) : refuse("invalid-value");
  });
}

const text = (value) => (typeof value === "object" ? refuse("invalid-value") : String(value));
const int = (value) => (/^\d+$/.test(text(value)) ? Number(value) : refuse("invalid-value"));
const each = (apply) => (value) =>
  value === null ? null : Array.isArray(value) ? value.map(each(apply)) : apply(value);
const items = (value) => (Array.isArray(value) ? value : [value]);

function transform(value, { name, args = [] }, captures) {
  if (name === "const") return args[0].value;
  if (name === "capture") {
    const capture = captured(captures, args[0].value);
    return capture === LONE ? 0 : Array.isArray(capture) ? joined(capture) : capture;
  }
  if (value === null) return null;
  return {
    string: each(text),
    int: each(int),
    upper: each((one) => text(one).toUpperCase()),
    lookup: each((one) => (args.find(({ key }) => key === text(one)) ?? refuse("invalid-value")).value),
    list: items,
    join: (all) => items(all).map(text).join(args[0].value),
  }[name](value);
}

function convert(value, type, inside) {
  if (type === "any") return value;
  const stepType = { stringList: "index", keyValue: "key" }[type];
  if (inside.length > 1 || (inside.length === 1 && stepType !== (typeof inside[0] === "string" ? "key" : "index")))
    refuse("invalid-value");
  if (value === null || type === "duration") return value;
  if (type === "int") return int(value);
  if (type === "string" || inside.length === 1) return text(value);
  if (type === "stringList") return items(value).map(text);
  if (!isMap(value)) refuse("invalid-value");
  return Object.fromEntries(Object.entries(value).map(([key, one]) => [key, text(one)]));
}

/** A schema here is `{ slug: { prefix, fields: { name: type } } }`. */
function fieldAt(schema, [slug, name]) {
  if (!has(schema, slug) || typeof slug !== "string" || typeof name !== "string") return undefined;
  const { prefix = "", fields } = schema[slug];
  return [name.startsWith(prefix) ? name : prefix + name, name].find((one) => has(fields, one));
}

const isNothing = (value) => value === null || same(value, {});

function writeOf(match, taken, schema) {
  const { rule, captures, list } = match;
  const to = targetOf(list ?? rule.steps, captures);
  let type = "any";
  if (schema) {
    const isSection = typeof to[0] === "string" && has(schema, to[0]);
    to[1] = fieldAt(schema, to) ?? refuse(isSection ? "unknown-field" : "unknown-section");
    type = schema[to[0]].fields[to[1]];
    if (to.length === 3 && to[2] === TEXT && type !== "any" && type !== "keyValue") to.pop();
  }
  if (to.length === 0 && rule.catchAll && !list && isNothing(taken)) return [];
  if (typeof to[0] !== "string") refuse("invalid-value");
  if (list) return [{ ...match, to, value: convert(null, type, [...to.slice(2), APPEND]) ?? [] }];
  const changed = (rule.transforms ?? []).reduce((value, stage) => transform(value, stage, captures), taken);
  return [{ ...match, to, value: convert(changed, type, to.slice(2)) }];
}

/** A lone value is item 0, and so is what a catch-all passes on of it, where a rule has made a list there. */
function settleLones(writes, lones) {
  const lists = [];
  for (const { to } of writes) {
    for (const [depth, step] of to.entries()) {
      if (step === LONE) lists.push(to.slice(0, depth));
      if (step === LONE) to[depth] = 0;
    }
  }
  for (const { rule, to, path, captures, list } of writes) {
    const last = rule.steps.at(-1);
    if (!rule.catchAll || list || last.kind !== "steps" || last.capture !== captures.at(-1)[0]) continue;
    for (let below = captures.at(-1)[1].length; below >= 0; below--) {
      const depth = to.length - below;
      const isLone = lones.some((lone) => samePath(lone, path.slice(0, path.length - below)));
      if (isLone && typeof to[depth] !== "number" && lists.some((one) => samePath(one, to.slice(0, depth))))
        to.splice(depth, 0, 0);
    }
  }
}

// ---- Conflicts

/** What a write needs to stand at the first `depth` steps of its target. */
const needs = ({ to, list }, depth) =>
  depth === to.length ? (list ? "list" : "value") : typeof to[depth] === "string" ? "map" : "list";

/** The depth at which two writes cannot both stand, or 0. */
function clash(a, b) {
  for (let depth = 1; a.to[depth - 1] === b.to[depth - 1] && a.to[depth - 1] !== APPEND; depth++) {
    if (needs(a, depth) === "value" || needs(a, depth) !== needs(b, depth)) return depth;
    if (depth === a.to.length || depth === b.to.length) break;
  }
  return 0;
}

const isSameTarget = (a, b) => !a.list && !b.list && samePath(a.to, b.to);
const isRepeat = (a, b) => a.rule === b.rule && isSameTarget(a, b) && same(a.value, b.value);
const isVoid = ({ rule, list, value }) => rule.catchAll && !list && isNothing(value);

function joinsOthers(write, kept) {
  return write.to.some((step, depth) => {
    const first = step === APPEND && kept.find(({ to }) => startsWith(to, write.to.slice(0, depth)));
    return write.rule.fallback && first && first.rule !== write.rule && !write.to.slice(0, depth).includes(APPEND);
  });
}

/** `writes` are in rule order, then document order. Gives those that stand. */
function settle(writes, errors) {
  let kept = [];
  const add = (write) => {
    const met = kept.filter((other) => clash(other, write));
    for (const other of met.filter((one) => !isRepeat(one, write)))
      errors.push(other.rule === write.rule ? "ambiguous-match" : "collision");
    if (!met.some((other) => isRepeat(other, write))) kept.push(write);
  };
  const filled = writes.filter((write) => !isVoid(write));
  for (const write of filled) if (!write.rule.fallback) add(write);
  for (const rule of new Set(filled.map((write) => write.rule).filter(({ fallback }) => fallback))) {
    const own = filled.filter((write) => write.rule === rule);
    const isUnder = (write, other) => other.value === null && clash(other, write) && startsWith(write.to, other.to);
    const before = kept;
    kept = before.filter((other) => !own.some((write) => write.value !== null && isUnder(write, other)));
    const yields = (write) =>
      before.some((other) => clash(other, write) && (kept.includes(other) || !isUnder(write, other)));
    for (const write of own) if (!yields(write) && !joinsOthers(write, kept)) add(write);
  }
  for (const write of writes.filter(isVoid).sort((a, b) => b.to.length - a.to.length)) {
    const met = kept.find((other) => clash(other, write));
    if (!met) {
      if (!joinsOthers(write, kept)) kept.push(write);
    } else if (
      met.rule === write.rule &&
      (isSameTarget(met, write) || (isVoid(met) && clash(met, write) < write.to.length))
    )
      add(write);
  }
  return writes.filter((write) => kept.includes(write));
}

function build(writes, path, depth, origins) {
  const deeper = writes.filter(({ to }) => to.length > depth);
  if (deeper.length === 0) {
    origins.push([path, writes[0].path]);
    return structuredClone(writes[0].value);
  }
  const steps = [...new Set(deeper.map(({ to }) => to[depth]))];
  const under = (step) => deeper.filter(({ to }) => to[depth] === step);
  if (typeof steps[0] === "string")
    return Object.fromEntries(steps.map((key) => [key, build(under(key), [...path, key], depth + 1, origins)]));
  const indexes = steps.filter((step) => step !== APPEND).sort((a, b) => a - b);
  return [...indexes.map(under), ...under(APPEND).map((write) => [write])].map((item, index) =>
    build(item, [...path, index], depth + 1, origins),
  );
}

// ---- The whole

function run({ rules, relaxed, dotted }, data, schema, attempt, errors) {
  const root = dotted ? undot(data) : data;
  const scene = { root, relaxed, dotted, lones: [], selectors: [] };
  const flats = flatten(rules);
  const matches = [];
  const starts = [];
  const matched = new Set();
  for (const rule of flats.filter(({ kind, required }) => kind !== "block" || required)) {
    for (const way of ways(scene, rule.catchAll ? rule.pattern.slice(0, -1) : rule.pattern, [], [])) {
      const path = contentOf(root, way.path);
      if (way.empty) {
        const isNew = !matches.some((other) => other.rule === rule && other.list && samePath(other.path, path));
        if (isNew && listTarget(rule, way)) matches.push({ ...way, rule, list: listTarget(rule, way) });
      } else if (rule.catchAll) starts.push({ ...way, rule });
      else {
        matched.add(rule);
        const isNew = !matches.some((other) => other.rule === rule && !other.list && samePath(other.path, path));
        if (rule.kind !== "block" && isNew) matches.push({ ...way, rule, path });
      }
    }
  }

  const takes = matches.map(({ path }) => path);
  const isTaken = (path) => takes.some((taken) => startsWith(path, taken));
  const marks = [...takes, ...starts.map(({ path }) => path)];
  const isEntered = (path) => marks.some((mark) => mark.length > path.length && startsWith(mark, path));
  const stepsFrom = (path) => (isMap(at(root, path)) || isEntered(path) ? keysIn(at(root, path)) : []);
  const leaves = (path) => (stepsFrom(path).length ? stepsFrom(path).flatMap((key) => leaves([...path, key])) : [path]);
  for (const path of leaves([]).filter((leaf) => !isTaken(leaf))) {
    const [start] = starts.filter((one) => startsWith(path, one.path)).sort((a, b) => b.path.length - a.path.length);
    if (!start) continue;
    const { rule } = start;
    const captures = [...start.captures, [rule.pattern.at(-1).capture, path.slice(start.path.length)]];
    const to = attempt(() => targetOf(rule.steps, captures));
    if (rule.kind === "map" && to && (schema ? !fieldAt(schema, to) : to.length + path.length === 0)) continue;
    if (rule.kind === "removed" && path.length === 0) continue;
    matched.add(rule);
    matches.push({ rule, path, captures });
  }

  const unmappedIn = (path) => {
    if (isTaken(path) || matches.some((match) => samePath(match.path, path))) return [];
    const isSelector = scene.selectors.some((selector) => samePath(selector, path));
    if (path.length === 0 || isSelector || matches.some((match) => startsWith(match.path, path)))
      return keysIn(at(root, path)).flatMap((key) => unmappedIn([...path, key]));
    return [path];
  };

  const order = dotted ? dottedPaths(data) : pathsIn(data);
  const rank = ({ path }) =>
    order.findIndex(
      (other) =>
        samePath(other, path) ||
        samePath(
          other,
          path.filter((key, n) => !dotted || key !== TEXT || typeof path[n + 1] !== "number"),
        ),
    );
  const take = (path) => {
    if (!dotted) return at(root, path);
    const pieces = piecesAt(data, path);
    return isMap(at(root, path)) ? pieces.reduce(merge) : pieces.find((piece) => !isMap(piece));
  };
  matches.sort((a, b) => flats.indexOf(a.rule) - flats.indexOf(b.rule) || rank(a) - rank(b));
  const moves = matches.filter(({ rule }) => rule.kind === "map");
  const writes = moves.flatMap((match) => attempt(() => writeOf(match, take(match.path), schema)) ?? []);
  settleLones(writes, scene.lones);
  const kept = settle(writes, errors);
  if (matches.some(({ rule }) => rule.kind === "removed")) errors.push("removed-key");
  if (flats.some((rule) => rule.required && !matched.has(rule))) errors.push("required-missing");
  const origins = [];
  return {
    value: errors.length === 0 && kept.length > 0 ? build(kept, [], 0, origins) : {},
    origins,
    unmapped: unmappedIn([]),
    deprecated: moves.filter(({ rule }) => rule.deprecated).map(({ path }) => path),
    yielded: writes.length - kept.length,
  };
}

/** Gives the codes of the errors. Without any, it also gives the value, its origins, and the paths to warn of. */
export function naiveMap(rules, data, schema) {
  const errors = [];
  const attempt = (step) => {
    try {
      return step();
    } catch (thrown) {
      if (thrown instanceof Error) throw thrown;
      errors.push(thrown.code);
    }
  };
  return { ...attempt(() => run(rules, data, schema, attempt, errors)), errors };
}
