// What the compiler can tell from a pattern or target that is a literal. Any other string passes, and is checked by build().
import type { Sections } from "../schema/schema.js";

type Unquoted<Text extends string> = Text extends `${infer Before}"${string}"${infer After}`
  ? `${Before}\u0000${Unquoted<After>}`
  : Text;
type Name<Inner extends string> = Inner extends `${infer Head}|${string}`
  ? Name<Head>
  : Inner extends `${infer Head}...`
    ? Head
    : Inner extends `${infer Head} `
      ? Name<Head>
      : Inner;

type Between<
  Text extends string,
  Open extends string,
  Close extends string,
> = Text extends `${string}${Open}${infer Inner}${Close}${infer Rest}`
  ? Name<Inner> | Between<Rest, Open, Close>
  : never;

/** The names of the captures in a pattern or target. */
export type CapturesIn<Text extends string> = string extends Text
  ? string
  : Between<Unquoted<Text>, "<", ">"> | Between<Unquoted<Text>, "{", "}">;

/** `Text` itself if it uses only `Known` captures, else the message that the compiler shows. */
export type Bound<Text extends string, Known extends string> = string extends Text
  ? Text
  : [Exclude<CapturesIn<Text>, Known>] extends [never]
    ? Text
    : `the pattern captures no "${Exclude<CapturesIn<Text>, Known>}"`;

type IsOpen<Text extends string> = string extends Text
  ? true
  : Text extends `${string}${"<" | "{" | '"'}${string}`
    ? true
    : false;

type FieldsOf<S extends Sections, Slug> = Slug extends keyof S
  ? keyof S[Slug]["fields"] & string
  : { [Each in keyof S]: keyof S[Each]["fields"] & string }[keyof S];

/** A field may be named without its section's prefix. */
type Unprefixed<S extends Sections, Slug, Field = FieldsOf<S, Slug>> = Slug extends keyof S
  ? S[Slug] extends { prefix: infer Prefix extends string }
    ? Field extends `${Prefix}${infer Rest}`
      ? Rest
      : never
    : never
  : never;

type Among<Text extends string, Names, Known extends string> =
  IsOpen<Text> extends true ? Bound<Text, Known> : Text extends Names ? Text : Names;

export type SectionName<S extends Sections, Text extends string, Known extends string> = Among<
  Text,
  keyof S & string,
  Known
>;

export type FieldOf<S extends Sections, Slug, Text extends string, Known extends string> = Among<
  Text,
  FieldsOf<S, Slug> | Unprefixed<S, Slug>,
  Known
>;

type Head<Text extends string> = Text extends `${infer First}.${string}`
  ? Head<First>
  : Text extends `${infer First}[${string}`
    ? First
    : Text;

type StartsWithField<S extends Sections, Slug, Text extends string> =
  IsOpen<Head<Text>> extends true ? true : Head<Text> extends FieldsOf<S, Slug> | Unprefixed<S, Slug> ? true : false;

/** A block's place in the result: at the top, in a section, or further in, where any name will do. */
export type Scope = undefined | { section: string } | "inside";

type Fits<S extends Sections, At extends Scope, Text extends string, IsBlock> = string extends keyof S | Text
  ? true
  : Text extends `$.${infer Rest}`
    ? Fits<S, undefined, Rest, IsBlock>
    : At extends "inside"
      ? true
      : At extends { section: infer Slug }
        ? StartsWithField<S, Slug, Text>
        : IsOpen<Head<Text>> extends true
          ? true
          : Text extends `${infer Slug extends keyof S & string}.${infer Rest}`
            ? StartsWithField<S, Slug, Rest>
            : Text extends keyof S
              ? IsBlock
              : false;

/** A target as in a .rules file. */
export type TargetText<
  S extends Sections,
  At extends Scope,
  Text extends string,
  Known extends string,
  IsBlock = false,
> = Fits<S, At, Text, IsBlock> extends true ? Bound<Text, Known> : `the schema has no "${Text}"`;

export type ScopeAfter<At extends Scope, Text extends string> = string extends Text
  ? "inside"
  : Text extends `$.${infer Rest}`
    ? ScopeAfter<undefined, Rest>
    : At extends undefined
      ? Text extends `${string}${"." | "["}${string}`
        ? "inside"
        : { section: Text }
      : "inside";
