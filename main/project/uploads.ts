import { mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { RequestOf, ResponseOf } from "../../core/api/contract";
import { toProblem, UserError, type Problem } from "../../core/errors";
import { kindOfFile } from "../../core/formats/known-formats";
import type { FileSource } from "../../core/project/recipe";
import { writeError } from "../files/file-errors";
import { defaultName, newLayer } from "./layer-edits";
import { freeName } from "./names";
import { isPlainName } from "./packs";
import type { Project } from "./project";
import { newId, withLayer, type LayerRecord } from "./records";
import { settle } from "./settle";
import { stampsOf } from "./sources";

type Upload = RequestOf<"layers.upload">["files"][number];

function notALayer(name: string): Problem {
  const advice = /\.lodemap$/i.test(name)
    ? "Open a project with Project ▸ Open."
    : "If it belongs to a shapefile or a grid, drop all of that layer's files together.";
  return { code: "unknown-format", message: `"${name}" is not a layer that Lodemap reads. ${advice}` };
}

async function stage(folder: string, files: readonly Upload[]): Promise<void> {
  const odd = files.find(({ name }) => !isPlainName(name));
  if (odd) throw new UserError("bad-name", `"${odd.name}" is not the name of a file.`);
  const twice = files.find(({ name }, i) => files.findIndex((other) => other.name === name) < i);
  if (twice) throw new UserError("name-taken", `Two of the files are called "${twice.name}". Drop them one at a time.`);
  try {
    await mkdir(folder, { recursive: true });
    for (const { name, bytes } of files) await writeFile(join(folder, name), bytes);
  } catch (error) {
    throw writeError(folder, error);
  }
}

/** For each file that is a layer, the names of all its files. A side file is no layer of its own. */
async function groupFiles(folder: string, names: readonly string[]): Promise<Map<string, string[]>> {
  const groups = new Map<string, string[]>();
  for (const name of names.filter((each) => kindOfFile(each) !== null)) {
    groups.set(
      name,
      (await stampsOf(join(folder, name))).map((file) => file.name),
    );
  }
  for (const [name, members] of groups) for (const member of members) if (member !== name) groups.delete(member);
  return groups;
}

/** Packs the layers among the files, and adds those that leave no question open, as one undo step. */
export function uploadLayers(project: Project, files: readonly Upload[]): Promise<ResponseOf<"layers.upload">> {
  return project.inTurn(async () => {
    const folder = join(project.surroundings.scratchFolder, newId());
    try {
      await stage(folder, files);
      const names = files.map(({ name }) => name);
      const groups = await groupFiles(folder, names);
      const problems = names.filter((name) => ![...groups.values()].flat().includes(name)).map(notALayer);
      const old = project.content;
      const [added, pending]: [LayerRecord[], FileSource[]] = [[], []];
      let content = old;
      for (const [main, members] of groups) {
        const pack = await project.packs.store(
          project.file,
          members.map((name) => join(folder, name)),
        );
        const source = { path: project.packs.pathOf(pack, main) };
        if (kindOfFile(main) === "table") {
          pending.push(source);
          continue;
        }
        const name = freeName(defaultName(source), project.takenNames(content));
        try {
          const layer = await newLayer(project, content, name, source);
          content = await settle(project, content, withLayer(content, layer));
          added.push(layer);
        } catch (error) {
          const problem = toProblem(error);
          if (problem.parameter) pending.push(source);
          else problems.push({ ...problem, message: problem.message.replaceAll(source.path, main) });
        }
      }
      project.commit(old, content, { text: `Add ${added.length === 1 ? added[0].name : `${added.length} layers`}` });
      return { ids: added.map(({ id }) => id), pending, problems };
    } finally {
      await rm(folder, { recursive: true, force: true });
    }
  });
}
