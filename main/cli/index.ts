import { Command } from "commander";
import { toProblem } from "../../core/errors";
import { tidyOnInterrupt } from "../files/atomic-file";
import { codeOf } from "../files/file-errors";
import { installationAround, VERSION } from "../installation";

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
    const { openCommand } = await import("./open-command");
    process.exitCode = await openCommand(installationAround(import.meta.dirname), project, options);
  });

program
  .command("run")
  .description("run a recipe with no window, and print its results")
  .argument("<recipe>", "a recipe (.json)")
  .option("--json", "print one JSON object, for programs", false)
  .action(async (recipe: string, options: { json: boolean }) => {
    const { runCommand } = await import("./run-command");
    tidyOnInterrupt();
    process.exitCode = await runCommand(recipe, options);
  });

program.parseAsync().catch((error: unknown) => {
  console.error(toProblem(error).message);
  process.exitCode = 1;
});
