import { defineConfig } from "vitest/config";
import { buildKernels } from "./scripts/build-kernels.mjs";

await buildKernels(import.meta.dirname);

const project = (name: string, include: string[], testTimeout: number) => ({
  test: { name, include, testTimeout, hookTimeout: testTimeout },
});

export default defineConfig({
  test: {
    // A stray import of electron under plain Node would otherwise start a download.
    env: { ELECTRON_OVERRIDE_DIST_PATH: "unused" },
    maxWorkers: 2,
    projects: [
      project("unit", ["test/{core,main,renderer}/**/*.test.{js,ts}"], 60_000),
      project("cases", ["test/cases/*.test.{js,ts}"], 120_000),
      project("e2e", ["test/e2e/**/*.test.{js,ts}"], 300_000),
    ],
  },
});
