// The parts of a Cox model as the dialog edits them: the parameters `effects` and `responses`, perhaps unfinished.
import type { EffectSpec, RangeSpec, SdSpec, ShareSpec } from "../../../core/cox/types";
import type { Box } from "../../../core/geometry/box";
import type { Params } from "../../operations/schema";

export type EffectType = EffectSpec["type"];

export interface Effect {
  readonly type: EffectType;
  readonly sd?: SdSpec;
  readonly range?: RangeSpec;
  readonly covariate?: string;
  readonly bins?: number;
  readonly limits?: readonly [number, number];
  readonly edge?: boolean;
}

export interface Response {
  readonly points?: string;
  readonly value?: string;
  readonly family?: "gaussian" | "poisson";
  readonly formula?: string;
  readonly shares?: Readonly<Record<string, ShareSpec>>;
  readonly noise?: SdSpec;
}

/** The fields of `lgcpPlan`. */
export interface Plan {
  readonly grid: readonly [number, number];
  readonly cell: readonly [number, number];
  readonly box: Box;
  readonly priors: Readonly<Record<string, string | undefined>>;
  readonly fitSeconds: number;
}

export type Parts<Part> = Readonly<Record<string, Part>>;

export const EFFECT_KINDS: Readonly<Record<EffectType, { title: string; name: string; help: string }>> = {
  matern: {
    title: "Matérn field",
    name: "field",
    help: "Patches of richer and poorer ground that the evidence does not explain. The usual choice.",
  },
  rw2d: {
    title: "Smooth field (walk)",
    name: "trend",
    help: "A second-order random walk, for broad regional trends. Tight clusters suit a Matérn field better.",
  },
  iid: { title: "Cell noise", name: "cells", help: "Each cell's own departure, for clusters smaller than a cell." },
  rw1: {
    title: "Curve of a covariate",
    name: "curve",
    help: "An effect of any shape. Leave its covariate out of the formula.",
  },
  nearest: {
    title: "Nearest-point curve",
    name: "local",
    help: "How the intensity changes with the distance to the nearest known point: local clustering or spacing.",
  },
};

export const effectsOf = (params: Params): Parts<Effect> => (params.effects ?? {}) as Parts<Effect>;
export const responsesOf = (params: Params): Parts<Response> => (params.responses ?? {}) as Parts<Response>;

/** Changes some keys, and drops those that become undefined. */
export function changed<Part extends object>(part: Part, changes: Partial<Part>): Part {
  return Object.fromEntries(Object.entries({ ...part, ...changes }).filter(([, value]) => value !== undefined)) as Part;
}

export const unlessEmpty = <Part>(parts: Parts<Part>): Parts<Part> | undefined =>
  Object.keys(parts).length > 0 ? parts : undefined;

/** Keeps its place among the others. With no new name, it is removed. */
export function renamed<Part>(parts: Parts<Part>, from: string, to?: string): Parts<Part> {
  return Object.fromEntries(
    Object.entries(parts).flatMap(([name, part]) => (name !== from ? [[name, part]] : to ? [[to, part]] : [])),
  );
}

/** Effects and responses share one set of names. */
export const namesIn = (params: Params): string[] => Object.keys({ ...effectsOf(params), ...responsesOf(params) });

export function unusedName(stem: string, params: Params): string {
  const taken = namesIn(params);
  let name = stem;
  for (let n = 2; taken.includes(name); n++) name = `${stem}${n}`;
  return name;
}

/** Renames or removes an effect, in the responses that share it too. */
export function withEffectRenamed(params: Params, from: string, to?: string): Params {
  const responses = Object.entries(responsesOf(params)).map(
    ([name, response]) =>
      [name, changed(response, { shares: unlessEmpty(renamed(response.shares ?? {}, from, to)) })] as const,
  );
  return changed(params, {
    effects: unlessEmpty(renamed(effectsOf(params), from, to)),
    responses: unlessEmpty(Object.fromEntries(responses)),
  });
}

/** A rough time in words, since the estimate is good to a factor of two or so. */
export function roughDuration(seconds: number): string {
  if (seconds < 5) return "a few seconds at most";
  if (seconds < 55) return `about ${Math.ceil(seconds / 5) * 5} seconds`;
  if (seconds < 90) return "about a minute";
  return seconds < 5400 ? `about ${Math.round(seconds / 60)} minutes` : `about ${Math.round(seconds / 3600)} hours`;
}
