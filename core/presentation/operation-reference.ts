// The reference of operations, written from their declarations. The manual and the command line both show it.
import { ROLE_NAMES, type OperationInfo, type ParameterSchema } from "../api/operation-info";
import { alternativesOf, constantsOf, isBox, isRequired, itemSchema, shapeOf, titleOf } from "../api/parameter-schema";

/** Values and keys in `takes` stand in backticks. */
export interface ParameterEntry {
  /** With dots for a key inside another, as in "quadrature.nd". */
  readonly key: string;
  readonly title: string;
  readonly takes: string;
  readonly description: string;
}

const UNITS: Readonly<Record<string, string>> = { length: "the analysis unit", area: "the analysis unit squared" };

const code = (value: unknown) => `\`${JSON.stringify(value)}\``;

function either(choices: readonly string[], joint = " or "): string {
  const distinct = [...new Set(choices)];
  return [distinct.slice(0, -1).join(", "), distinct.at(-1)].filter(Boolean).join(joint);
}

function limitsOf({ minimum, maximum, exclusiveMinimum, exclusiveMaximum }: ParameterSchema): string {
  // A whole number with no limit of its own is given those of the machine.
  const limits = Object.entries({ "≥": minimum, ">": exclusiveMinimum, "≤": maximum, "<": exclusiveMaximum });
  return limits
    .flatMap(([sign, at]) => (at !== undefined && Math.abs(at) < Number.MAX_SAFE_INTEGER ? ` ${sign} ${at}` : []))
    .join(" and");
}

const propertiesOf = (schema: ParameterSchema) => Object.entries(schema.properties ?? {});

/** What each of a record's own names holds. */
function valueSchema({ additionalProperties }: ParameterSchema): ParameterSchema {
  return typeof additionalProperties === "object" ? additionalProperties : {};
}

function kindOf(schema: ParameterSchema): string {
  switch (shapeOf(schema)) {
    case "union":
      return either(alternativesOf(schema).map(kindOf), ", or ");
    case "choice":
      return either((constantsOf(schema) ?? []).map(code));
    case "reference":
      return either((schema.accepts ?? []).map((role) => ROLE_NAMES[role]));
    case "code":
      return schema.language === "formula" ? "a formula" : "an expression";
    case "field":
      return `a name from \`${schema.fieldOf}\``;
    case "path":
      return `a path that ends in ${either((schema.saveAs ?? []).map((extension) => `.${extension}`))}`;
    case "text":
      return "text";
    case "number":
      return `${schema.type === "integer" ? "a whole number" : "a number"}${limitsOf(schema)}`;
    case "boolean":
      return "`true` or `false`";
    case "tuple": {
      if (isBox(schema)) return "`[xmin, ymin, xmax, ymax]`";
      const parts = (schema.prefixItems ?? []).map(kindOf);
      const contents = new Set(parts).size === 1 ? `, each ${parts[0]}` : `: ${parts.join(", then ")}`;
      return `a list of ${parts.length}${contents}`;
    }
    case "numbers":
    case "checklist":
    case "list":
      return `a list, each ${kindOf(itemSchema(schema))}`;
    case "object": {
      const keys = propertiesOf(schema).map(([key, { const: fixed }]) =>
        fixed === undefined ? key : `${key}: ${JSON.stringify(fixed)}`,
      );
      return `\`{ ${keys.join(", ")} }\``;
    }
    case "record":
      return `an object that gives each name ${kindOf(valueSchema(schema))}`;
    case "json":
      return "any value";
  }
}

function takesOf(schema: ParameterSchema, required: boolean): string {
  const kind = kindOf(schema) + (schema.unit ? `, in ${UNITS[schema.unit] ?? schema.unit}` : "");
  const note = required ? " Required." : schema.default === undefined ? "" : ` By default ${code(schema.default)}.`;
  const conditions = Object.entries(schema.when ?? {}).map(
    ([key, values]) => ` For \`${key}\` ${either(values.map(code))}.`,
  );
  return `${kind.charAt(0).toUpperCase()}${kind.slice(1)}.${note}${conditions.join("")}`;
}

/** The keys of all the objects that a schema allows, however deep. A key that only tells them apart is left out. */
function entriesIn(schema: ParameterSchema, path: string): ParameterEntry[] {
  const shape = shapeOf(schema);
  if (shape === "union") return alternativesOf(schema).flatMap((form) => entriesIn(form, path));
  if (shape === "list") return entriesIn(itemSchema(schema), `${path}[]`);
  if (shape === "record") return entriesIn(valueSchema(schema), `${path}.NAME`);
  return propertiesOf(schema).flatMap(([name, inner]) => {
    if (path && inner.const !== undefined) return [];
    const key = path ? `${path}.${name}` : name;
    const takes = takesOf(inner, !path && isRequired(schema, name));
    return [
      { key, title: titleOf(name, inner), takes, description: inner.description ?? "" },
      ...entriesIn(inner, key),
    ];
  });
}

export function parameterEntries({ params }: OperationInfo): ParameterEntry[] {
  // The forms of a union often share a key.
  return [...new Map(entriesIn(params, "").map((entry) => [JSON.stringify(entry), entry])).values()];
}

/** Plain prose, made safe from Markdown's marks. */
const prose = (text: string) => text.replace(/[\\`*_~<[|]/g, "\\$&");

function entryRow({ key, title, takes, description }: ParameterEntry): string {
  return `| \`${key}\` | **${prose(title)}.** ${prose(description)} | ${takes.replaceAll("|", "\\|")} |`;
}

/** One operation under a heading of this level. `note` is a paragraph of Markdown to follow its help. */
export function operationMarkdown(operation: OperationInfo, level: number, note = ""): string {
  const { id, title, help, keywords } = operation;
  const rows = parameterEntries(operation).map(entryRow);
  const paragraphs = [
    `${"#".repeat(level)} ${prose(title)} · \`${id}\``,
    prose(help),
    note,
    rows.length > 0 && ["| Parameter | Meaning | Takes |", "| --- | --- | --- |", ...rows].join("\n"),
    keywords.length > 0 && `Also found as: ${prose(keywords.join(", "))}.`,
  ];
  return paragraphs.filter(Boolean).join("\n\n");
}

/** A section for each of the toolbox's folders, which holds what `write` gives for each operation in it. */
export function groupedMarkdown(operations: readonly OperationInfo[], write: (one: OperationInfo) => string): string {
  const groups = [...Map.groupBy(operations, ({ group }) => group)];
  return groups.map(([group, members]) => `## ${group}\n\n${members.map(write).join("\n")}`).join("\n");
}
