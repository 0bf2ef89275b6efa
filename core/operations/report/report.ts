import { z } from "zod";
import { UserError } from "../../errors";
import { extensionOf } from "../../formats/file-names";
import { Output } from "../../formats/write/output";
import { SECTIONS } from "../../presentation/report-sections";
import { reportHtml } from "../../report/html";
import type { StepContext } from "../../workspace/step-context";
import { defineOperation } from "../operation";
import { described } from "../parameters";

const params = z.strictObject({
  path: described(z.string().min(1), {
    title: "File",
    description: "The extension picks the format: .pdf or .html.",
    saveAs: ["pdf", "html"],
  }),
  bothFormats: described(z.boolean().default(false), {
    title: "Write both PDF and HTML",
    description: "The second file gets the same name and the other extension.",
  }),
  title: described(z.string().optional(), { title: "Title", description: "By default the project's." }),
  notes: described(z.string().optional(), { title: "Notes", description: "Your own words, which open the report." }),
  credits: described(z.string().optional(), {
    title: "Credits",
    description: "Where the data came from, and their licence. By default the project's notes.",
  }),
  sections: described(z.array(z.enum(SECTIONS)).min(1).optional(), {
    title: "Sections",
    description: "By default all.",
  }),
  include: described(z.array(z.string().min(1)).min(1).optional(), {
    title: "Steps",
    description: "The names of the steps to report. By default all earlier ones.",
  }),
});

async function outputOf({ path }: z.output<typeof params>, context: StepContext): Promise<Output> {
  if (!["pdf", "html", "htm"].includes(extensionOf(path))) {
    const message = `A report cannot be written as "${path}". End the name with ".pdf" or ".html".`;
    throw new UserError("unsupported-format", message, { parameter: "path" });
  }
  return Output.to(context.host, path, context.sourcePaths, (message) => context.warn(message));
}

export const report = defineOperation({
  id: "report",
  title: "Write a report",
  group: "Data",
  help:
    "Writes the study as a PDF or one self-contained HTML file: summary, targets, maps, validation, models, curves, " +
    "warnings, data and credits, methods, and the recipe that repeats it.",
  keywords: ["pdf", "html", "print", "document", "layout"],
  writesFile: true,
  readsArchive: true,
  params,
  check: outputOf,
  async run(given, context) {
    const output = await outputOf(given, context);
    // The charting library is large, and most runs never need it.
    const { composeReport } = await import("../../report/compose");
    const document = await composeReport(given, context);
    const other = `${output.stem}.${extensionOf(given.path) === "pdf" ? "html" : "pdf"}`;
    const names = given.bothFormats ? [output.fileName, other] : [output.fileName];
    context.progress(0.85, "Writing");
    await output.complete(async () => {
      for (const name of names) {
        const pdf = extensionOf(name) === "pdf" ? await context.host.pdf(document, output.warn) : undefined;
        await output.write(name, pdf ?? reportHtml(document));
      }
    });
    const path = context.host.resolve(given.path);
    const summary = [`Wrote the report to ${path}${given.bothFormats ? `, and ${other} beside it` : ""}.`];
    return { fields: { path }, presentation: { summary }, state: null };
  },
});
