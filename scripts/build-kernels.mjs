// Compiles the AssemblyScript in core/kernels/assembly to WebAssembly. The build and the tests both call it.
import { createHash } from "node:crypto";
import { existsSync, readFileSync, readdirSync, renameSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";

const OPTIONS = "-O3 --enable simd --runtime stub --noAssert --uncheckedBehavior always".split(" ");

/** Writes a hash of the sources and then the module in base64, unless the hash shows that it is up to date. */
export async function buildKernels(root) {
  const folder = resolve(root, "core/kernels/assembly");
  const output = resolve(root, "core/kernels/module.generated.txt");
  const sources = readdirSync(folder)
    .sort()
    .map((name) => readFileSync(join(folder, name), "utf8"));
  const hash = createHash("sha256")
    .update(JSON.stringify([OPTIONS, sources]))
    .digest("hex");
  if (existsSync(output) && readFileSync(output, "utf8").startsWith(hash)) return;

  const { main } = await import("assemblyscript/asc");
  let binary;
  const { error, stderr } = await main(["index.ts", "--baseDir", folder, "--outFile", "module.wasm", ...OPTIONS], {
    writeFile: (_name, contents) => void (binary = contents),
  });
  if (error) throw new Error(`The kernels do not compile.\n${stderr}`);
  const draft = `${output}.${process.pid}`;
  writeFileSync(draft, `${hash}\n${Buffer.from(binary).toString("base64")}`);
  renameSync(draft, output);
}
