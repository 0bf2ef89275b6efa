// `lodemap operations` and `lodemap schema`.
import type { OperationInfo } from "../../core/api/operation-info";
import { isRequired } from "../../core/api/parameter-schema";
import { recipeJsonSchema } from "../../core/operations/recipe-schema";
import { operationById, operationInfos } from "../../core/operations/registry";
import { groupedMarkdown, operationMarkdown, parameterEntries } from "../../core/presentation/operation-reference";

const WIDTH = 100;

export interface ReferenceOptions {
  readonly json?: boolean;
  readonly markdown?: boolean;
}

const indentedJson = (value: unknown) => JSON.stringify(value, null, 2);

function wrapped(text: string, indent = ""): string[] {
  const room = Math.max(40, Math.min(WIDTH, process.stdout.columns || WIDTH)) - indent.length - 1;
  const lines = text.match(new RegExp(`\\S.{0,${room - 1}}(?= |$)|\\S+`, "g")) ?? [];
  return lines.map((line) => indent + line);
}

function listLines(operations: readonly OperationInfo[]): string[] {
  const width = Math.max(...operations.map(({ id }) => id.length));
  const groups = [...Map.groupBy(operations, ({ group }) => group)].flatMap(([group, members]) => [
    group,
    ...members.map(({ id, title }) => `  ${id.padEnd(width)}  ${title}`),
    "",
  ]);
  return [...groups, '"lodemap operations ID" gives the parameters of one.'];
}

function operationLines(operation: OperationInfo): string[] {
  const { id, title, help, params } = operation;
  const needed = Object.keys(params.properties ?? {}).filter((key) => isRequired(params, key));
  const step = [`"op": "${id}"`, '"as": "NAME"', ...needed.map((key) => `"${key}": …`)];
  const parameters = parameterEntries(operation).flatMap(({ key, title: label, takes, description }) => [
    `  ${key}`,
    ...wrapped(`${label}. ${description}`.trim(), "      "),
    ...wrapped(takes.replaceAll("`", ""), "      "),
  ]);
  return [`${id}: ${title}`, "", ...wrapped(help), "", `  { ${step.join(", ")} }`, "", "Parameters", ...parameters];
}

export function operationsText(id: string | undefined, { json, markdown }: ReferenceOptions): string {
  const wanted = id === undefined ? undefined : operationById(id);
  const operations = operationInfos().filter((operation) => !wanted || operation.id === wanted.id);
  if (json) return indentedJson(wanted ? operations[0] : operations);
  if (markdown) return groupedMarkdown(operations, (one) => `${operationMarkdown(one, 3)}\n`);
  return (wanted ? operationLines(operations[0]) : listLines(operations)).join("\n");
}

export const schemaText = (): string => indentedJson(recipeJsonSchema());
