import { Command, Option } from "commander";
import { existsSync } from "node:fs";
import { extname, join } from "node:path";
import { toProblem } from "../../core/errors";
import { tidyOnInterrupt } from "../files/atomic-file";
import { codeOf } from "../files/file-errors";
import { installationAround, VERSION } from "../installation";
import type { ReferenceOptions } from "./reference-commands";
import type { RunOptions } from "./run-command";

const installation = installationAround(import.meta.dirname);

const EXAMPLES = `
Examples:
  lodemap                     open the application; F1 there opens the manual
  lodemap study.lodemap       open a project
  lodemap operations ppm      see what a Poisson model takes
  lodemap run recipe.json --project study.lodemap

A recipe to copy, with its data:
  ${join(installation.resources, "samples", "murchison", "recipe.json")}`;

// A reader that has seen enough, such as `head`, is no fault, and the recipe's files must still be written.
for (const stream of [process.stdout, process.stderr]) {
  stream.on("error", (error) => {
    if (codeOf(error) !== "EPIPE") throw error;
  });
}

const program = new Command("lodemap")
  .description("Mineral prospectivity mapping with point process models.")
  .version(VERSION)
  .showHelpAfterError('Run "lodemap --help" for the commands and options.');

program
  .argument("[project]", "a project (.lodemap) or a recipe (.json) to open in the application")
  .option("--browser", "use a browser window, even where Electron is installed", false)
  .option("--no-window", "open no window: print an address to open in a browser on this machine")
  .action(async (project: string | undefined, options: { browser: boolean; window: boolean }) => {
    if (project !== undefined && !extname(project) && !existsSync(project)) {
      const { suggestion } = await import("../../core/suggest");
      const commands = program.commands.map((command) => command.name());
      program.error(`There is no command or file "${project}". ${suggestion(project, commands)}`);
    }
    const { openCommand } = await import("./open-command");
    process.exitCode = await openCommand(installation, project, options);
  });

program
  .command("run")
  .description("run a recipe with no window, and print its results")
  .argument("<recipe>", "a recipe (.json)")
  .option("--json", "print one JSON object, for programs", false)
  .option("--project <file>", "also write the layers, steps and results as a project (.lodemap)")
  .option("--pack", "with --project: store the layers' files inside it", false)
  .option("--overwrite", "with --project: replace a file that is already there", false)
  .action(async (recipe: string, options: RunOptions) => {
    (await import("../files/compile-kernels")).compileKernels();
    const { runCommand } = await import("./run-command");
    tidyOnInterrupt();
    process.exitCode = await runCommand(installation, recipe, options);
  });

program
  .command("operations")
  .description("list the operations, or give one's parameters")
  .argument("[id]", 'an operation, such as "ppm"')
  .addOption(new Option("--json", "print JSON, with the parameters as JSON Schema").conflicts("markdown"))
  .option("--markdown", "print the manual's reference")
  .action(async (id: string | undefined, options: ReferenceOptions) => {
    const { operationsText } = await import("./reference-commands");
    console.log(operationsText(id, options));
  });

program
  .command("schema")
  .description("print the JSON Schema of recipes, for editors and validators")
  .action(async () => {
    const { schemaText } = await import("./reference-commands");
    console.log(schemaText());
  });

program.helpCommand(true).addHelpText("after", EXAMPLES);

program.parseAsync().catch((error: unknown) => {
  console.error(toProblem(error).message);
  process.exitCode = 1;
});
