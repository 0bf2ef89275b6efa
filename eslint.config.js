import js from "@eslint/js";
import reactHooks from "eslint-plugin-react-hooks";
import { defineConfig } from "eslint/config";
import globals from "globals";
import { builtinModules } from "node:module";
import typescript from "typescript-eslint";

const NODE = { regex: `^(node:.*|${builtinModules.join("|")}|better-sqlite3)$`, message: "Only main/ may use Node." };
const ELECTRON = { regex: "^electron$", message: "Only main/electron and preload/ may use Electron." };
const folders = (names, message, allowTypeImports = false) => ({
  regex: `^(\\.\\./)+(${names.join("|")})/`,
  message,
  allowTypeImports,
});
const mayNotImport = (...patterns) => ({ "@typescript-eslint/no-restricted-imports": ["error", { patterns }] });

export default defineConfig(
  { ignores: ["out", "dist", ".cache"] },
  js.configs.recommended,
  typescript.configs.strict,
  {
    rules: {
      eqeqeq: ["error", "smart"],
      "no-eval": "error",
      "no-implied-eval": "error",
      "no-new-func": "error",
      "@typescript-eslint/consistent-type-imports": ["error", { disallowTypeAnnotations: false }],
      "@typescript-eslint/no-unused-vars": ["error", { argsIgnorePattern: "^_", ignoreRestSiblings: true }],
    },
  },
  {
    files: ["{core,main,preload,renderer}/**/*.ts"],
    rules: { "@typescript-eslint/explicit-module-boundary-types": "error" },
  },
  {
    files: ["core/**"],
    rules: {
      ...mayNotImport(NODE, ELECTRON, folders(["main", "preload", "renderer", "test"], "core/ imports core/ only.")),
      "no-restricted-globals": ["error", "process", "Buffer", "window", "document", "fetch", "self", "require"],
    },
  },
  {
    // AssemblyScript has no type-only imports, and its == is strict.
    files: ["core/kernels/assembly/**"],
    rules: { eqeqeq: "off", "@typescript-eslint/consistent-type-imports": "off" },
  },
  {
    files: ["main/**"],
    rules: mayNotImport(folders(["preload", "renderer", "test"], "main/ imports core/ only.")),
  },
  {
    files: ["preload/**"],
    rules: mayNotImport(NODE, folders(["core", "main", "renderer", "test"], "preload/ imports types only.", true)),
  },
  {
    files: ["renderer/**"],
    plugins: { "react-hooks": reactHooks },
    rules: {
      "react-hooks/rules-of-hooks": "error",
      "react-hooks/exhaustive-deps": "error",
      "no-restricted-syntax": [
        "error",
        {
          selector: "JSXAttribute[name.name='dangerouslySetInnerHTML'], MemberExpression[property.name='innerHTML']",
          message: "Users' text must stay text.",
        },
      ],
      ...mayNotImport(NODE, ELECTRON, folders(["main", "preload", "test"], "renderer/ reaches main/ by the bridge."), {
        regex:
          "^(\\.\\./)+core/(?!api/|project/|presentation/|(errors|rememberer)$|formats/(file-names|known-formats|vector/shapes-of)$|geometry/(box|geometry|nesting)$|expression/(tokens|syntax)$|formula/(parse-)?formula$)",
        message: "renderer/ computes no statistics: it takes types, schemas and descriptions from core/.",
        allowTypeImports: true,
      }),
    },
  },
  {
    files: ["**/*.{js,mjs,cjs}"],
    languageOptions: { globals: globals.node },
    rules: { "@typescript-eslint/no-require-imports": "off" },
  },
  { files: ["test/**"], languageOptions: { globals: { ...globals.node, ...globals.browser } } },
);
