import { z } from "zod";
import { defineOperation } from "../operation";
import { seedParameter } from "../parameters";
import { pixelParameters, studyParameters } from "./fit-parameters";
import { checkRequest, fitRequest, modelProduct, ppmRequest } from "./fitting";
import { GROUP } from "./parameters";

const { network, ...onGround } = studyParameters;

export const slrm = defineOperation({
  id: "slrm",
  title: "Pixel regression",
  group: GROUP,
  help:
    "Divides the ground into square cells, and regresses the presence or the number of deposits in each on the evidence " +
    "at its centre. Use it to reproduce a GIS's logistic regression. With small cells it agrees with the Poisson model.",
  keywords: [
    "spatial logistic regression",
    "cells",
    "presence",
    "absence",
    "cloglog",
    "split pixels",
    "glm",
    "Agterberg",
  ],
  params: z.strictObject({
    ...onGround,
    ...pixelParameters,
    seed: seedParameter({ description: "For the sample of empty cells. The same seed gives the same result." }),
  }),
  suggestName: ({ points }) => (points ? `${points}_pixels` : "pixels"),
  check: (params, context) => checkRequest(ppmRequest(params), context),
  run: (params, context) => fitRequest(ppmRequest(params), context),
  product: modelProduct,
});
