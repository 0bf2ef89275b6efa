/// <reference types="vite/client" />
import { Command } from "commander";
import { toProblem } from "../../core/errors";
import { VERSION } from "../installation";

type RunModule = { runCommand(path: string, options: { json: boolean }): Promise<number> };

const program = new Command("lodemap")
  .description("Mineral prospectivity mapping with point process models.")
  .version(VERSION)
  .showHelpAfterError('Run "lodemap --help" for the commands and options.');

program
  .command("run")
  .description("run a recipe with no window, and print its results")
  .argument("<recipe>", "a recipe (.json)")
  .option("--json", "print one JSON object, for programs", false)
  .action(async (recipe: string, options: { json: boolean }) => {
    const { runCommand } = await import.meta.glob<RunModule>("./run-command.ts")["./run-command.ts"]();
    process.exitCode = await runCommand(recipe, options);
  });

program.parseAsync().catch((error: unknown) => {
  console.error(toProblem(error).message);
  process.exitCode = 1;
});
