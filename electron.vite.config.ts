import react from "@vitejs/plugin-react";
import { defineConfig } from "electron-vite";
import { buildKernels } from "./scripts/build-kernels.mjs";

await buildKernels(import.meta.dirname);

export default defineConfig({
  main: {
    // Its Node build declares a `require` of its own, which clashes with the one that the bundler adds.
    resolve: { alias: [{ find: /^fflate$/, replacement: "fflate/browser" }] },
    build: {
      reportCompressedSize: false,
      rolldownOptions: {
        input: {
          cli: "main/cli/index.ts",
          worker: "main/worker/index.ts",
          electron: "main/electron/index.ts",
        },
      },
    },
  },
  preload: {
    // A sandboxed window loads one CommonJS file and nothing beside it.
    build: {
      externalizeDeps: false,
      rolldownOptions: { input: { index: "preload/index.ts" }, output: { format: "cjs" } },
    },
  },
  renderer: {
    root: "renderer",
    plugins: [react()],
    build: {
      minify: true,
      reportCompressedSize: false,
      // The page's policy refuses fonts in data: addresses.
      assetsInlineLimit: 0,
      chunkSizeWarningLimit: 2000,
      rolldownOptions: { input: "renderer/index.html" },
    },
  },
});
