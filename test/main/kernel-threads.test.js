import { expect, test } from "vitest";
import { holdKernels, kernelModule } from "../../core/kernels/runtime";
import { KernelTeam } from "../../core/kernels/team";
import { LatentModel } from "../../core/inla/latent-model";
import { kernelThreads } from "../../main/files/kernel-threads";

const length = (count) => ({ name: "lengthOfFloat64", args: [new Float64Array(count)] });

test("a team answers its calls in order, on no more threads than there are cores", async () => {
  const team = new KernelTeam({ ...kernelThreads, cores: 3 });
  team.grow(8);
  let heard = 0;
  const results = await team.map([5, 0, 3, 9, 1].map(length), () => heard++);
  expect([team.size, heard, results.map(({ value }) => value)]).toEqual([3, 5, [5, 0, 3, 9, 1]]);
  team.close();
});

test("a thread that fails or is closed refuses its calls, and never leaves them waiting", async () => {
  const [broken, closed] = [0, 1].map(() => kernelThreads.startThread(kernelModule()));
  await expect(broken.run({ name: "noSuchKernel", args: [] })).rejects.toThrow(/not a function/);
  await expect(broken.run(length(1))).rejects.toThrow(/not a function/);
  closed.close();
  await expect(closed.run(length(1))).rejects.toThrow(/stopped/);
});

test("a held instance keeps what a kernel spared, and reuses the rest of its memory", () => {
  const model = new LatentModel();
  model.precision.add(model.addFlatUnknowns(1, 0), 0, 4, 0);
  const kernels = holdKernels();
  kernels.run("holdLatentModel", [Int32Array.of(0), ...model.arrays()]);
  kernels.run("centreLatent", [Float64Array.of(1), new Float64Array(1), new Float64Array()]);
  kernels.call(length(100_000));
  const bytes = kernels.bytes();
  for (let i = 0; i < 50; i++) kernels.call(length(100_000));
  expect(kernels.bytes()).toBe(bytes);
  expect([...kernels.run("drawLatent", [Float64Array.of(3)]).floats(0)]).toEqual([1.5]);
});
