// Runs a recipe as the window would, in a project, so that what is written is just what the window would have saved.
import { accessSync, constants, existsSync } from "node:fs";
import { mkdtemp, rm } from "node:fs/promises";
import { tmpdir } from "node:os";
import { dirname, join, resolve } from "node:path";
import { UserError } from "../../core/errors";
import type { Step } from "../../core/project/recipe";
import type { RecipeListener } from "../../core/workspace/recipe-runner";
import { INTERRUPTS } from "../files/atomic-file";
import { writeError } from "../files/file-errors";
import { realPath } from "../files/node-host";
import type { Installation } from "../installation";
import { forkWorker } from "../jobs/fork-worker";
import { JobList } from "../jobs/job-list";
import { Pool } from "../jobs/pool";
import { packProject } from "../project/layer-edits";
import { Project, withProjectExtension } from "../project/project";
import { ProjectFile } from "../project/project-file";
import { importRecipe } from "../project/recipes";
import { inOrder } from "../project/records";
import { rerunSteps, resultOf } from "../project/step-runs";

export interface Destination {
  readonly path: string;
  readonly pack: boolean;
  readonly overwrite: boolean;
}

/** Fails before the run does its work, and not after. */
function checkDestination(path: string, overwrite: boolean): void {
  if (!overwrite && existsSync(path)) {
    const advice = "It may hold work done in the window. Choose another name, or add --overwrite.";
    throw new UserError("would-overwrite", `The project "${path}" already exists. ${advice}`);
  }
  try {
    accessSync(dirname(path), constants.W_OK);
  } catch (error) {
    throw writeError(path, error);
  }
}

async function runSteps(project: Project, listener: RecipeListener, onStart: (step: Step) => void): Promise<void> {
  const { ground, layers, steps } = project.content;
  const warnings = [ground.frame, ...inOrder(layers)].flatMap((each) => each.warnings);
  for (const warning of warnings) listener.warn(warning);
  const reported = new Set<string>();
  for (const step of inOrder(steps)) {
    if (reported.has(step.id)) continue;
    onStart(step);
    await rerunSteps(project, [step.id]);
    // A step may bring others with it.
    for (const done of inOrder(project.content.steps).filter(({ id, run }) => run && !reported.has(id))) {
      reported.add(done.id);
      listener.finished(done, resultOf(project, done.id));
    }
  }
}

/** Returns the project's path. A run that fails or is interrupted writes no project. */
export async function runIntoProject(
  installation: Installation,
  recipePath: string,
  destination: Destination,
  listener: RecipeListener,
): Promise<string> {
  const path = realPath(resolve(withProjectExtension(destination.path)));
  checkDestination(path, destination.overwrite);

  let running: Step | undefined;
  const jobs = new JobList((list) => {
    const job = list.at(-1);
    if (running && job?.status === "running") listener.progress(running, job.fraction ?? 0, job.message ?? undefined);
  });
  const folder = await mkdtemp(join(tmpdir(), "lodemap-"));
  const pool = new Pool(forkWorker(installation.worker));
  const surroundings = { pool, jobs, untitledFolder: folder, scratchFolder: folder, onChange: () => undefined };
  const project = new Project(ProjectFile.create(join(folder, "run.lodemap")), surroundings);
  const interrupt = () => project.cancelWork();
  for (const signal of INTERRUPTS) process.on(signal, interrupt);
  try {
    await importRecipe(project, recipePath, {});
    await runSteps(project, listener, (step) => (running = step));
    running = undefined;
    if (destination.pack) await packProject(project);
    project.checkWritable(path);
    await project.moveTo(path);
    return path;
  } finally {
    await project.close();
    await pool.close();
    await rm(folder, { recursive: true, force: true });
    for (const signal of INTERRUPTS) process.off(signal, interrupt);
  }
}
