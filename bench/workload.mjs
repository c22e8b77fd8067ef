// Services of 20 settings each, among keys that no rule takes, and the same mapping for each contender.
const KINDS = [
  ["host", "string"],
  ["port", "int"],
  ["enabled", "bool"],
  ["timeout", "int"],
  ["user", "string"],
  ["region", "string"],
  ["ratio", "float"],
  ["token", "string"],
  ["retries", "int"],
  ["path", "string"],
];
const PER_SERVICE = 20;
const STAGES = ["dev", "qa", "staging", "prod", "canary"];

const sample = (type, label, n) =>
  ({ string: `${label}-${n}`, int: n + label.length, float: n + 0.5, bool: n % 3 === 0 })[type];

/** With more than one service, every third rule has a capture, which matches five keys. */
export function workload(ruleCount, leafCount) {
  const count = ruleCount / PER_SERVICE;
  const services = Array.from({ length: count }, (_, at) => ({
    slug: `svc${at}`,
    settings: Array.from({ length: PER_SERVICE }, (_, n) => {
      const [word, type] = KINDS[n % KINDS.length];
      return { key: `${word}_${n}`, field: `${word}-${n}`, type, n, isStaged: count > 1 && n % 3 === 0 };
    }),
  }));
  const config = { services: {} };
  const [sections, rules, moves] = [[], [], []];
  for (const { slug, settings } of services) {
    const service = { settings: {} };
    const fields = [];
    for (const { key, field, type, n, isStaged } of settings) {
      rules.push(
        isStaged
          ? `services.${slug}.envs.<env>.${key} -> ${slug}.<env>-${field}`
          : `services.${slug}.settings.${key} -> ${slug}.${field}`,
      );
      for (const stage of isStaged ? STAGES : [undefined]) {
        if (stage) service.envs = { ...service.envs, [stage]: service.envs?.[stage] ?? {} };
        (stage ? service.envs[stage] : service.settings)[key] = sample(type, `${slug}-${stage ?? "base"}`, n);
        fields.push({ name: stage ? `${stage}-${field}` : field, type });
        moves.push([
          `services.${slug}.${stage ? `envs.${stage}` : "settings"}.${key}`,
          `${slug}.${fields.at(-1).name}`,
        ]);
      }
    }
    service.extra = {};
    for (let n = 0; n < leafCount / count - fields.length; n++) {
      service.extra[`group${Math.floor(n / 20)}`] ??= {};
      service.extra[`group${Math.floor(n / 20)}`][`opt_${n % 20}`] = n % 2 ? n : `v${n}`;
    }
    config.services[slug] = service;
    sections.push({ slug, fields });
  }
  return { services, config, schema: { sections }, rules: `${rules.join("\n")}\n`, moves };
}

const TESTS = {
  string: 'typeof v === "string"',
  int: "Number.isSafeInteger(v)",
  float: "Number.isFinite(v)",
  bool: 'typeof v === "boolean"',
};

/** The module that a careful programmer would write: one statement a rule, with own-key, type and collision checks. */
export function handWritten({ services }) {
  const copy = (from, { key, type }, name) =>
    `if (Object.hasOwn(${from}, "${key}")) { const v = ${from}.${key}; if (!(${TESTS[type]}) || Object.hasOwn(out, ${name})) fail(); out[${name}] = v; }`;
  const functions = services.map(({ slug, settings }) => {
    const plain = settings.filter(({ isStaged }) => !isStaged).map((one) => copy("settings", one, `"${one.field}"`));
    const staged = settings
      .filter(({ isStaged }) => isStaged)
      .map((one) => copy("stage", one, `(name ??= env + "-${one.field}")`));
    const loop = `for (const env of Object.keys(child(service, "envs") ?? {})) {
      const stage = child(service.envs, env);
      if (!stage) continue;
      if (!STAGES.has(env)) fail();
      ${staged.map((line) => `{ let name; ${line} }`).join("\n")}
    }`;
    return `function ${slug}(service) {
      const out = {};
      const settings = child(service, "settings");
      if (settings) { ${plain.join("\n")} }
      ${staged.length > 0 ? loop : ""}
      return out;
    }`;
  });
  return `const STAGES = new Set(${JSON.stringify(STAGES)});
    const fail = () => { throw new Error("bad config"); };
    const child = (map, key) => { const v = Object.hasOwn(map, key) ? map[key] : undefined; return typeof v === "object" && v !== null && !Array.isArray(v) ? v : undefined; };
    ${functions.join("\n")}
    export default function map(config) {
      const result = {};
      const services = child(config, "services") ?? {};
      ${services.map(({ slug }) => `{ const service = child(services, "${slug}"); if (service) result.${slug} = ${slug}(service); }`).join("\n")}
      return result;
    }`;
}

export function jsonataExpression({ services }) {
  const sections = services.map(({ slug, settings }) => {
    const plain = settings.filter(({ isStaged }) => !isStaged).map(({ key, field }) => `"${field}": ${key}`);
    const staged = settings.filter(({ isStaged }) => isStaged).map(({ key, field }) => `$env & "-${field}": $v.${key}`);
    const own = `settings.{${plain}}`;
    return `"${slug}": ${slug}.${staged.length > 0 ? `$merge([${own}, $each(envs, function($v, $env) {{${staged}}})])` : own}`;
  });
  return `services.{${sections}}`;
}
