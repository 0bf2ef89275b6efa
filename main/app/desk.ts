import { existsSync } from "node:fs";
import { readFile } from "node:fs/promises";
import { dirname, extname, join, parse } from "node:path";
import type { ProjectState } from "../../core/api/project-state";
import { UserError } from "../../core/errors";
import { realPath } from "../files/node-host";
import { packProject } from "../project/layer-edits";
import { Project, withProjectExtension, type Surroundings } from "../project/project";
import { ProjectFile } from "../project/project-file";
import { stateOf } from "../project/project-state";
import { importRecipe } from "../project/recipes";
import { newId, UNTITLED, withGround } from "../project/records";
import { refreshSources } from "../project/sources";
import { rerunSteps } from "../project/step-runs";
import { Turns } from "../turns";
import type { Home } from "./home";
import { SAMPLES } from "./samples";

/** A project that is open and shown. Its `work` may still be running a recipe's steps. */
export interface Opening {
  readonly work: Promise<void>;
}

/** Holds the one open project. Another takes its place only once it has opened well. */
export class Desk {
  #project: Project | null = null;
  #arriving: Project | null = null;
  #rememberedAs = "";
  readonly #turns = new Turns();
  readonly #surroundings: Surroundings;

  constructor(
    private readonly home: Home,
    private readonly samplesFolder: string,
    workers: Pick<Surroundings, "pool" | "jobs">,
    private readonly onState: (state: ProjectState | null) => void,
  ) {
    const { untitledFolder, scratchFolder } = home;
    const onChange = (project: Project) => project === this.#project && void this.#announce();
    this.#surroundings = { ...workers, untitledFolder, scratchFolder, onChange };
  }

  get project(): Project {
    if (this.#project) return this.#project;
    throw new UserError("no-project", "No project is open. Start a new one, or open one.");
  }

  get current(): Project | null {
    return this.#project;
  }

  state(): ProjectState | null {
    return this.#project && stateOf(this.#project);
  }

  create(): Promise<Opening> {
    return this.#startUntitled(async (project) => {
      project.commit(project.content, withGround(project.content, { preferredUnit: "km" }));
      return [];
    });
  }

  open(path: string): Promise<Opening> {
    if (extname(path).toLowerCase() === ".json") {
      return this.#startUntitled((project) => importRecipe(project, path, {}));
    }
    return this.#turns.take(async () => {
      if (this.#project?.file.path === realPath(path)) return { work: Promise.resolve() };
      return this.#replace(ProjectFile.open(realPath(path)), false, async (project) => {
        for (const pack of project.packs.packsOf(project.content)) await project.packs.extract(project.file, pack);
        await project.inTurn(() => refreshSources(project));
        return [];
      });
    });
  }

  /** Its data are packed, so that the project does not depend on where Lodemap is installed. */
  openSample(id: string): Promise<Opening> {
    return this.#startUntitled(async (project) => {
      const sample = SAMPLES.find((each) => each.id === id);
      if (!sample) throw new UserError("unknown-sample", `There is no sample study called "${id}".`);
      const path = join(this.samplesFolder, sample.recipe);
      const notes = await readFile(join(dirname(path), "CREDITS.txt"), "utf8");
      const runnable = await importRecipe(project, path, { title: sample.title, notes, withoutOutputs: true });
      await packProject(project);
      return runnable;
    });
  }

  saveAs(given: string): Promise<void> {
    const { project } = this;
    const path = realPath(withProjectExtension(given));
    return project.inTurn(async () => {
      if (path !== project.file.path) project.checkWritable(path);
      else if (existsSync(path)) return;
      await project.moveTo(path);
      const { content } = project;
      if (content.heading.title === UNTITLED) {
        project.commit(content, { ...content, heading: { ...content.heading, title: parse(path).name } });
      }
      project.announce();
      await this.home.saved();
    });
  }

  close(): Promise<void> {
    this.#arriving?.cancelWork();
    return this.#turns.take(async () => {
      const old = this.#project;
      this.#project = null;
      await old?.close();
      await this.#announce();
    });
  }

  async #announce(): Promise<void> {
    const state = this.state();
    this.onState(state);
    const entry = state ? `${state.id} ${state.path} ${state.title}` : "";
    if (entry === this.#rememberedAs) return;
    this.#rememberedAs = entry;
    if (state) await this.home.remember(state.path, state.title);
  }

  #startUntitled(fill: (project: Project) => Promise<string[]>): Promise<Opening> {
    const name = `${new Date().toISOString().slice(0, 10)}-${newId()}.lodemap`;
    return this.#turns.take(() => this.#replace(ProjectFile.create(join(this.home.untitledFolder, name)), true, fill));
  }

  /** `prepare` returns the ids of the steps to run once the project is shown. */
  async #replace(
    file: ProjectFile,
    isNew: boolean,
    prepare: (project: Project) => Promise<string[]>,
  ): Promise<Opening> {
    let project: Project | undefined;
    let steps: string[];
    this.#surroundings.pool.warm();
    try {
      this.#arriving = project = new Project(file, this.#surroundings);
      steps = await prepare(project);
    } catch (error) {
      if (project) await project.abandon(isNew);
      else file.close();
      throw error;
    } finally {
      this.#arriving = null;
    }
    const old = this.#project;
    project.history.clear();
    this.#project = project;
    await Promise.all([this.#announce(), old?.close()]);
    return { work: steps.length > 0 ? rerunSteps(project, steps) : Promise.resolve() };
  }
}
