import { z } from "zod";
import type { Method, RequestOf } from "../../core/api/contract";
import { UserError } from "../../core/errors";
import { boxSchema, layerSourceSchema, settingsSchema } from "../../core/project/recipe";

const text = z.string();
const none = z.object({});
const path = z.object({ path: text.min(1) });
const id = z.object({ id: text });
const named = z.object({ name: text });
const records = z.record(text, z.unknown());
const bytes = z.custom<Uint8Array>((value) => value instanceof Uint8Array);
const step = z.object({ op: text, params: records });
const draft = step.extend({ name: text.optional(), replaces: text.optional() });
const pixels = z.number().int().min(1).max(4096);

/** Nothing from the window reaches a handler, or the project file, unchecked. */
const REQUESTS: { readonly [M in Method]: z.ZodType<RequestOf<M>> } = {
  "app.info": none,
  "app.setPreference": z.object({ key: text, value: z.unknown().default(null) }),
  "app.operations": none,
  "app.quit": none,
  "files.list": z.object({ path: text }),
  "files.write": path.extend({ bytes }),
  "files.preview": z.object({ source: layerSourceSchema.options[0] }),
  "crs.search": z.object({ text }),
  "crs.resolve": z.object({ text }),
  "project.state": none,
  "project.new": none,
  "project.open": path,
  "project.openSample": id,
  "project.saveAs": path,
  "project.close": none,
  "project.pack": none,
  "project.exportRecipe": path,
  "project.configure": z.object({ settings: settingsSchema, title: text, notes: text }).partial(),
  "project.setView": z.object({ records, undoLabel: text.optional() }),
  "project.undo": none,
  "project.redo": none,
  "layers.add": z.object({ source: layerSourceSchema, name: text.optional(), asStudyArea: z.boolean().optional() }),
  "layers.upload": z.object({ files: z.array(named.extend({ bytes })) }),
  "layers.setSource": id.extend({ source: layerSourceSchema }),
  "layers.refresh": none,
  "items.rename": id.extend({ title: text }),
  "items.remove": z.object({ ids: z.array(text), records: records.optional() }),
  "steps.check": draft,
  "steps.run": draft,
  "steps.rerun": z.object({ ids: z.array(text).optional() }),
  "steps.preview": step.extend({ channel: text }),
  "steps.result": id,
  "jobs.list": none,
  "jobs.cancel": id,
  "data.tile": z.object({
    source: z.union([named, z.object({ expression: text })]),
    box: boxSchema,
    width: pixels,
    height: pixels,
  }),
  "data.geometry": named,
  "data.column": named.extend({ field: text }),
  "data.statistics": named.extend({ field: text.optional() }),
  "data.identify": z.object({ names: z.array(text), x: z.number(), y: z.number(), tolerance: z.number().min(0) }),
  "data.order": named.extend({
    filter: text.optional(),
    sort: z.object({ field: text, descending: z.boolean() }).optional(),
  }),
  "data.rows": named.extend({ features: z.custom<Uint32Array>((value) => value instanceof Uint32Array) }),
};

export function parseMethod(method: unknown): Method {
  if (typeof method === "string" && Object.hasOwn(REQUESTS, method)) return method as Method;
  throw new UserError("bad-request", `There is no call "${String(method)}".`);
}

export function parseRequest<M extends Method>(method: M, request: unknown): RequestOf<M> {
  const parsed = REQUESTS[method].safeParse(request ?? {});
  if (parsed.success) return parsed.data;
  const [{ path: where, message }] = parsed.error.issues;
  const parameter = String(where.at(-1) ?? "request");
  throw new UserError("bad-request", `"${where.join(".") || "request"}" will not do for ${method}. ${message}.`, {
    parameter,
  });
}
