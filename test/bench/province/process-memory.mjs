// The memory of a process and all that it has started, from Linux's /proc.
import { existsSync, readFileSync, readdirSync } from "node:fs";

/** Empty if the process has gone. */
function textOf(path) {
  try {
    return readFileSync(path, "utf8");
  } catch {
    return "";
  }
}

function familyOf(root) {
  const all = readdirSync("/proc").filter((name) => /^\d+$/.test(name));
  const parents = new Map(all.map((pid) => [pid, /\) \S (\d+)/.exec(textOf(`/proc/${pid}/stat`))?.[1]]));
  const family = [String(root)];
  for (const member of family) family.push(...all.filter((pid) => parents.get(pid) === member));
  return family;
}

/** In MB. Programs' code is left out, as the processes share it. */
const ownMemory = (pid) => Number(/RssAnon:\s+(\d+)/.exec(textOf(`/proc/${pid}/status`))?.[1] ?? 0) / 1024;

/** Gives a function that stops watching and tells the greatest total, in MB. That is NaN on other systems. */
export function watchMemory(root) {
  if (!existsSync("/proc/self/status")) return () => NaN;
  let peak = 0;
  const look = () =>
    (peak = Math.max(
      peak,
      familyOf(root).reduce((sum, pid) => sum + ownMemory(pid), 0),
    ));
  const timer = setInterval(look, 250).unref();
  return () => (clearInterval(timer), look());
}
