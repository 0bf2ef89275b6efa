// Follows docs/tutorial.md in the real window, takes its pictures, and prints the results that it quotes. It needs a
// build, Chromium as the tests do, and ImageMagick to shrink the pictures.
//   npm exec -c 'node scripts/build-tutorial-pictures.mjs'
import { execFileSync } from "node:child_process";
import { rmSync } from "node:fs";
import { join } from "node:path";
import { launchApp, ROOT, temporaryFolder } from "../test/support/app.js";
import { button, choose, dialog, drawn, layerRow, menu, pickFromMenu } from "../test/e2e/window.js";

const folder = temporaryFolder();
const { page, close } = await launchApp();
page.setDefaultTimeout(180_000);
const result = page.locator("[data-result]");

async function settled() {
  await page.mouse.move(0, 0);
  for (const toast of await page.locator(".toasts button").elementHandles()) await toast.dispatchEvent("click");
  // Previews start after a short pause, and nothing shows that one is due.
  await page.waitForTimeout(1500);
  await page.locator(".spinner").first().waitFor({ state: "detached" });
  await drawn(page);
}

async function picture(name, part = page) {
  await settled();
  const path = join(ROOT, "docs/images", `${name}.png`);
  execFileSync("convert", ["png:-", "+dither", "-colors", "255", "-strip", `png8:${path}`], {
    input: await part.screenshot(),
  });
}

async function run(label = "Run") {
  await button(dialog(page), label).click();
  await dialog(page).waitFor({ state: "detached" });
  await printResult();
}

async function printResult() {
  await settled();
  if (await result.isVisible()) console.log(`${(await result.innerText()).slice(0, 1200)}\n\n----------`);
}

async function showResult(name) {
  const choice = page.getByLabel("Result shown");
  await choice.selectOption(await choice.getByRole("option", { name: new RegExp(`^${name} ·`) }).getAttribute("value"));
}

async function runAs(name) {
  await dialog(page).getByLabel("Name of the result").fill(name);
  await run();
}

try {
  await button(page, "Murchison gold").click();
  await picture("tutorial-sample");

  await button(page, "Distance").click();
  await choose(dialog(page), "Features", "faults");
  await runAs("dfault");

  await button(page, "ρ curve").click();
  await choose(dialog(page), "Covariate", "dfault");
  await dialog(page).locator(".chart-canvas[data-drawn]").waitFor();
  await picture("tutorial-curve", dialog(page));
  await run();

  await button(page, "Model").click();
  for (const name of ["dfault", "greenstone"]) await dialog(page).getByRole("checkbox", { name }).check();
  await picture("tutorial-model", dialog(page));
  await runAs("fit");

  await button(result, "Map this").click();
  await printResult();
  await showResult("fit");
  await picture("workbench");

  await button(result, "Check this model").click();
  await result.getByRole("button", { name: "Check this model" }).waitFor({ state: "detached" });
  await printResult();
  await picture("tutorial-check");

  await showResult("fit");
  await button(result, "Judge").click();
  await pickFromMenu(page, "Cross-validate this model…");
  await run();
  for (const name of ["fit_validation", "fit_check"])
    await layerRow(page, name).getByRole("checkbox").first().uncheck();

  await showResult("fit");
  await button(result, "Targets…").click();
  await run();
  await picture("tutorial-targets");

  await showResult("fit_map");
  await button(result, "Export…").click();
  await dialog(page).getByLabel("File", { exact: true }).fill(join(folder, "murchison.tif"));
  await run();

  await menu(page, "Project", "Write report…");
  await dialog(page).getByLabel("File", { exact: true }).fill(join(folder, "murchison.pdf"));
  await run("Write report");
} finally {
  await close();
  rmSync(folder, { recursive: true, force: true });
}
